import { stemOf, type MeshFile } from '../../io/files.js';
import type { ListContext, Reference } from '../format.js';
import { readName, scanLines } from './lines.js';
import { listTextures } from './read-mtl.js';
import { findLibraries } from './read-obj.js';

export function listObjReferences(bytes: Uint8Array, context: ListContext): Reference[] {
  const { companions, name } = context;
  const scanner = scanLines(bytes, 'OBJ');
  const libraries = new Set<MeshFile>();
  let usesMaterials = false;
  for (let first; (first = scanner.skipWhitespace()) >= 0; scanner.skipLine()) {
    if (!/[mu]/i.test(String.fromCharCode(first))) continue;
    const keyword = scanner.word().toLowerCase();
    usesMaterials ||= keyword === 'usemtl';
    if (keyword !== 'mtllib') continue;
    for (const library of findLibraries(readName(scanner), context)) libraries.add(library);
  }

  const found = companions.found
    .filter(({ file }) => libraries.has(file))
    .map(({ reference, file }) => ({ paths: [reference], parts: listTextures(file, context) }));
  const path = `${stemOf(name)}.mtl`;
  const namesake = libraries.size === 0 && usesMaterials && companions.find(path, name);
  if (namesake)
    return [{ paths: [path], parts: listTextures(namesake, context), isNamedAfterModel: true }];
  return [...found, ...[...companions.missing].map((reference) => ({ paths: [reference] }))];
}

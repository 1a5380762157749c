import { quote } from '../../errors.js';
import { stemOf, type MeshFile } from '../../io/files.js';
import type { Material } from '../../scene/material.js';
import { createNode, createScene, type Scene } from '../../scene/scene.js';
import type { ListContext, ReadContext } from '../format.js';
import { spreadTiles } from '../udim.js';
import { MeshBuilder } from './build-meshes.js';
import { ObjectNodes } from './object-nodes.js';
import { ObjParser } from './parse-obj.js';
import { readMtl } from './read-mtl.js';

export function readObj(bytes: Uint8Array, context: ReadContext): Scene {
  const file = new ObjParser(bytes, context).parse();
  const materials = findMaterials(file, context);
  const builder = new MeshBuilder(file, materials, context.warnings);
  const fileName = stemOf(context.name);
  const objects = new ObjectNodes(fileName);
  for (const elements of [file.faces, file.lines, file.points]) {
    elements.runs.forEach((run, i, runs) => {
      const node = objects.nodeFor(run);
      const end = runs.at(i + 1)?.firstPolygon ?? elements.count;
      node.meshes.push(builder.build(node.name, elements, run.firstPolygon, end));
    });
  }

  const roots = objects.roots();
  if (roots.length === 0 && !file.hasLostSurface) {
    if (file.uvs.length > 0)
      context.warnings.add(
        'GUESSED',
        'The OBJ file has UVs but no faces, so it may have been cut short. It was read as points.',
      );
    roots.push(createNode({ name: fileName, meshes: [builder.pointCloud(fileName)] }));
  }
  return spreadTiles(createScene({ roots, unitless: true }), context);
}

/** Returns the material for each `usemtl` number. */
function findMaterials(file: ObjParser, context: ReadContext): (Material | undefined)[] {
  const names = [...file.materialNumbers.keys()];
  const libraries = new Set([...file.libraries].flatMap((line) => findLibraries(line, context)));
  if (libraries.size === 0 && names.length > 1) {
    // Renaming both files leaves the old name in `mtllib`.
    const namesake = context.companions.find(`${stemOf(context.name)}.mtl`, context.name);
    if (namesake) {
      libraries.add(namesake);
      context.warnings.add('GUESSED', `The materials were taken from ${quote(namesake.name)}.`);
    }
  }

  const exact = new Map<string, () => Material>();
  const folded = new Map<string, () => Material>();
  for (const library of libraries) {
    for (const [name, load] of readMtl(library, context)) {
      if (!exact.has(name)) exact.set(name, load);
      if (!folded.has(name.toLowerCase())) folded.set(name.toLowerCase(), load);
    }
  }
  const materials = names.map((name, number) => {
    if (number === 0) return undefined;
    const load =
      exact.get(name) ?? folded.get(name.toLowerCase()) ?? exact.get(name.replace(/\s#.*/, ''));
    // Blender writes "(null)" and "None" for faces with no material.
    if (!load && !/^(\(null\)|none)$/i.test(name)) {
      context.warnings.add(
        'MISSING_MATERIAL',
        `The material ${quote(name)} is not defined, so a plain one is used.`,
      );
    }
    return load?.();
  });

  const used = materials.filter((material) => material !== undefined);
  if (used.length > 0 && used.every((material) => material.opacity === 0)) {
    for (const material of used) material.opacity = 1;
    context.warnings.add(
      'REPAIRED',
      'Every material was fully transparent, so all were made opaque.',
    );
  }
  return materials;
}

/** A `mtllib` line may name one file with spaces in its name, or several files, or both. */
export function findLibraries(
  line: string,
  { companions, name, warnings }: ListContext,
): MeshFile[] {
  if (!line) return [];
  const several = line.split(/(?<=\.mtl["']?)\s+/i).filter((part) => !part.startsWith('#'));
  const whole = several.length === 1 ? companions.find(several[0], name) : undefined;
  if (whole) return [whole];
  return several.flatMap((part) => {
    const words = part.split(' ').map((word) => companions.find(word, name));
    if (!companions.find(part, name) && words.every((word) => word !== undefined)) return words;
    const file = companions.require(part, name);
    if (!file)
      warnings.add(
        'MISSING_COMPANION',
        `The material library ${quote(part)} is not among the files.`,
      );
    return file ?? [];
  });
}

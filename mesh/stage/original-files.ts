import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import type { WarningCode } from '../checks/warnings.js';
import { formats, type MeshFormat } from '../formats/table.js';
import { spellingsOf } from '../io/companions.js';
import { type MeshFile, safeName, stemOf } from '../io/files.js';
import { asBuffer, toTextBytes } from '../io/text.js';
import type { Model } from '../pipeline/read-model.js';
import { listImages, listMaterials } from '../scene/walk.js';
import type { StageOptions } from './stage.js';

/** These warnings mean that our reader tolerated a defect which might stop another importer. */
const DEFECT_WARNINGS: WarningCode[] = [
  'MISSING_COMPANION',
  'MISSING_MATERIAL',
  'UNREADABLE_TEXTURE',
  'REPAIRED',
  'GUESSED',
];

/** Returns the model's own files, or undefined if the importer might not read them as we did. */
export function originalFiles(
  model: Model,
  accepted: Pick<StageOptions, 'formats' | 'imageTypes'>,
): MeshFile[] | undefined {
  const { file, format, scene, warnings } = model;
  if (!accepted.formats.includes(format)) return undefined;
  const names = listMaterials(scene).map(({ name }) => name);
  const isPlain =
    !warnings.some(({ code }) => DEFECT_WARNINGS.includes(code)) &&
    !names.includes('') &&
    new Set(names).size === names.length &&
    listImages(scene).every(({ mediaType }) => accepted.imageTypes.includes(mediaType)) &&
    (format === 'FBX' || isPlainText(file)) &&
    !(format === 'GLTF' && asBuffer(file.bytes).includes('"extensionsRequired"'));
  const companions = isPlain && companionsInPlace(model);
  if (!companions) return undefined;
  const name = safeName(stemOf(file.name), 'model') + formats[format].extensions[0];
  return [{ name, bytes: file.bytes }, ...companions];
}

function isPlainText({ bytes }: MeshFile): boolean {
  return toTextBytes(bytes) === bytes && isUtf8(bytes);
}

/**
 * Returns undefined unless each companion is exactly where the model says, in or below the model's
 * folder.
 */
function companionsInPlace({ file: model, format, companions }: Model): MeshFile[] | undefined {
  const top = posix.dirname(model.name);
  const placed = new Map<string, MeshFile>();
  for (const { reference, from, file } of companions.found) {
    const meant = strictSpellingsOf(reference, format).map((path) =>
      posix.join(posix.dirname(from), path),
    );
    const name = posix.relative(top, file.name);
    const isInPlace = meant.includes(posix.normalize(file.name)) && !/^[/\\]|:/.test(reference);
    if (!isInPlace || /^\.\.\/|[:\\]/.test(name)) return undefined;
    if (/\.mtl$/i.test(name) && !isPlainText(file)) return undefined;
    placed.set(name, { name, bytes: file.bytes });
  }
  // Many importers read one material library, or take a line with several for one name.
  const libraries = [...placed.keys()].filter((name) => /\.mtl$/i.test(name));
  return libraries.length > 1 ? undefined : [...placed.values()];
}

/** Other importers accept backslashes only in FBX, and percent escapes only in a URI. */
function strictSpellingsOf(reference: string, format: MeshFormat): string[] {
  if (format === 'FBX') return [reference.replaceAll('\\', '/')];
  if (reference.includes('\\')) return [];
  return format === 'OBJ' ? [reference] : [...spellingsOf(reference)];
}

import { buffer } from 'node:stream/consumers';
import { type Design, type Path, texturesOf } from '../../../mesh/design.js';
import { detectImageType } from '../../../mesh/files.js';
import { UserError } from '../../../platform/errors/errors.js';
import type { Files } from '../../../platform/files/files.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { FileItem } from '../../../platform/index/items.js';

const MAX_TEXTURES = 1000;
/** This many bytes are enough to detect every kind of image. */
const SIGNATURE_BYTES = 32;

/** Returns each image that a design names, by its id, under the caller's grant. */
export async function textureFilesOf(
  { materials = [] }: Design,
  catalog: CatalogView,
  files: Files,
): Promise<Map<string, FileItem>> {
  const firstUses = new Map<string, Path>();
  materials.forEach((material, i) => {
    for (const { texture, path } of texturesOf(material)) {
      if (firstUses.has(texture.fileId)) continue;
      firstUses.set(texture.fileId, ['materials', i, ...path, 'fileId']);
    }
  });
  if (firstUses.size > MAX_TEXTURES) {
    const message = `The materials name ${firstUses.size} images; the limit is ${MAX_TEXTURES}.`;
    throw new UserError('LIMIT_EXCEEDED', message, ['materials']);
  }

  const found = new Map<string, FileItem>();
  for (const [id, field] of firstUses) {
    const file = await usableFile(catalog, id, field);
    if (!(await mayBeImage(file, files))) {
      throw new UserError(
        'INVALID_INPUT',
        `"${file.name}" is no kind of image that we read.`,
        field,
      );
    }
    found.set(id, file);
  }
  return found;
}

/**
 * The gateway's own files are checked by their bytes. A vendor is not called just to check an
 * input.
 */
async function mayBeImage(file: FileItem, files: Files): Promise<boolean> {
  if (!file.held) return file.kind === 'IMAGE' || file.kind === 'OTHER';
  const range = { start: 0, end: Math.min(file.size ?? 0, SIGNATURE_BYTES) - 1 };
  return detectImageType(await buffer((await files.open(file, { range })).body)) !== undefined;
}

import { notFound } from '../../../platform/errors.js';
import { hasBytes, uploadIncomplete } from '../../../platform/files/files.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { FileItem } from '../../../platform/index/items.js';

export async function readableFile(
  catalog: CatalogView,
  id: string,
  field: (string | number)[],
): Promise<FileItem> {
  const file = await catalog.get('File', id);
  if (!file) throw notFound('file', field);
  if (!hasBytes(file)) throw uploadIncomplete(file, field);
  return file;
}

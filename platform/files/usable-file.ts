import { notFound } from '../errors/errors.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { FileItem } from '../index/items.js';
import { hasBytes, uploadIncomplete } from './files.js';

/** The file that an input's field names, under the caller's grant and with its bytes in. */
export async function usableFile(
  catalog: CatalogView,
  id: string,
  field: (string | number)[] = ['fileId'],
): Promise<FileItem> {
  const file = await catalog.get('File', id);
  if (!file) throw notFound('file', field);
  if (!hasBytes(file)) throw uploadIncomplete(file, field);
  return file;
}

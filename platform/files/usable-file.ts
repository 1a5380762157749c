import { notFound } from '../errors/errors.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { FileItem } from '../index/items.js';
import { hasBytes, uploadIncomplete } from './files.js';

/**
 * Returns the file that an input field names. It throws unless the caller sees it and its upload is
 * complete.
 */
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

import { notFound } from '../../../platform/errors.js';
import type { RexApi } from '../api.js';
import { locate, type Located } from '../hal/ids.js';
import type { Identified } from '../hal/wire.js';
import type { ReferenceRecord } from '../references/wire.js';
import type { FileFields } from './client.js';
import type { FileRecord } from './wire.js';

/** REX drops a link to a reference that is gone without a word, so the answer is checked. */
export async function createFile(
  api: RexApi,
  project: Identified,
  fields: FileFields,
  reference?: Pick<ReferenceRecord, 'id' | 'self' | 'key'>,
): Promise<FileRecord> {
  const file = await api.files.create(project, fields, reference);
  if (!reference || file.rexReferenceKey === reference.key) return file;
  await api.files.delete(file.id);
  throw notFound('REX reference', ['referenceId']);
}

export function locateFile(api: RexApi, id: string): Promise<Located> {
  return locate('project-file', (urn) => api.projects.ofFile(urn), id, 'rexFileId');
}

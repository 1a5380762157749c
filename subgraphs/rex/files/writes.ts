import { notFound } from '../../../platform/errors/errors.js';
import type { RexApi } from '../api.js';
import { locate, type Located } from '../hal/ids.js';
import type { Identified } from '../hal/wire.js';
import type { ReferenceRecord } from '../references/types.js';
import type { FileFields } from './client.js';
import { extensionFor, knownExtensionOf, MODEL_TYPE, withExtension } from './formats.js';
import type { FileRecord } from './types.js';

/** REX silently drops a link to a reference that is gone, so the answer is checked. */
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

/**
 * Changes a file's fields. A new name keeps the extension, since nothing else at REX records the
 * format.
 */
export async function updateFile(
  api: RexApi,
  id: string,
  fields: Partial<FileFields>,
): Promise<FileRecord> {
  const file = fields.name === undefined ? null : await api.files.get(id);
  if (!file || fields.name === undefined) return api.files.update(id, fields);
  // A model is recognised by its type, so it may have any name.
  const isModel = (fields.type === undefined ? file.type : fields.type) === MODEL_TYPE;
  const extension = isModel ? undefined : await extensionToKeep(api, file, fields.name);
  return api.files.update(id, { ...fields, name: withExtension(fields.name, extension) });
}

async function extensionToKeep(
  api: RexApi,
  { id, name: oldName, type, hasContent, contentType, contentHash }: FileRecord,
  name: string,
): Promise<string | undefined> {
  const had = type === MODEL_TYPE ? 'rex' : knownExtensionOf(oldName);
  const asked = knownExtensionOf(name);
  if (!hasContent) return asked ?? had;
  if (had && (asked ?? had) === had) return had;
  // The old name may be wrong or have no extension, so the content's media type decides.
  const mediaType = contentType ?? (await api.files.mediaTypeOf(id, contentHash));
  return extensionFor(mediaType) ?? had;
}

export function locateFile(api: RexApi, id: string): Promise<Located> {
  return locate('project-file', (urn) => api.projects.ofFile(urn), id, 'rexFileId');
}

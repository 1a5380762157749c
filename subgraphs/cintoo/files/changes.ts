// Renames and moves files. Cintoo's schema and its samples name the fields of both calls
// differently, so each answer is checked: a field that Cintoo ignored must not pass for a success.
import { UserError } from '../../../platform/errors/errors.js';
import { extensionOf, mediaTypeOf } from '../../../platform/files/file-types.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { CintooApi } from '../api.js';
import { fileNameOf } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import type { Transformation } from './inputs.js';
import type { CintooFile, CintooPlacement } from './types.js';

const MAX_NAME_LENGTH = 255;
/** This is a millimetre, or about a tenth of a degree. */
const TOLERANCE = 0.001;

/** Renames a file, and returns its new record. */
export async function renameFile(
  api: CintooApi,
  project: ProjectPath,
  file: Unbound<CintooFile>,
  asked: string,
): Promise<Unbound<CintooFile>> {
  const name = withExtensionOf(file, asked);
  if (name.length > MAX_NAME_LENGTH) {
    const message = `Cintoo takes at most ${MAX_NAME_LENGTH} characters, with the extension.`;
    throw new UserError('INVALID_INPUT', message, ['name']);
  }
  const renamed = await api.files.rename({ ...project, fileId: file.id }, name);
  if (renamed.name !== file.name || fileNameOf(renamed) === fileNameOf({ ...file, name })) {
    return renamed;
  }
  const message = `Cintoo accepted the new name, but still calls the file "${file.name}".`;
  throw new UserError('NOT_APPLIED', message, ['name']);
}

/** Adds the extension if the old name had it, or if the new one would suggest another format. */
function withExtensionOf(file: Unbound<CintooFile>, name: string): string {
  const extension = extensionOf(mediaTypeOf(file.name) ? file.name : (file.blobName ?? ''));
  const shown = extensionOf(file.name) === extension ? name : fileNameOf({ ...file, name });
  return !extension || extensionOf(shown) === extension ? name : `${name}.${extension}`;
}

/** Throws if Cintoo's answer puts a file elsewhere than was asked. */
export function checkMoved(asked: Transformation[], answered: Unbound<CintooFile>[]): void {
  const byId = new Map(answered.map((file) => [file.id, file]));
  for (const [index, { cintooFileId, ...wanted }] of asked.entries()) {
    const file = byId.get(cintooFileId);
    // A 3D video's record has no placement to compare.
    if (file && (!file.placement || isAt(file.placement, wanted))) continue;
    const message = `Cintoo accepted the change, but did not place "${file?.name ?? cintooFileId}" as asked. Other files may have moved.`;
    throw new UserError('NOT_APPLIED', message, ['files', index]);
  }
}

function isAt(placement: CintooPlacement, wanted: Partial<CintooPlacement>): boolean {
  const isNear = (part: keyof CintooPlacement, sign = 1): boolean => {
    const actual: Record<string, number> = { ...placement[part] };
    const expected: Record<string, number> = { ...wanted[part] };
    return Object.keys(expected).every(
      (axis) => Math.abs(actual[axis] - sign * expected[axis]) <= TOLERANCE,
    );
  };
  // A quaternion and its negative are the same rotation.
  return isNear('translation') && isNear('scale') && (isNear('rotation') || isNear('rotation', -1));
}

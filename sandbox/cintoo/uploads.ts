import { z } from 'zod';
import type { StorageError, Upload } from '../kit/index.js';
import { requirePermission, type Api, type ProjectCall } from './api.js';
import { changeable } from './audit.js';
import { invalidInput, parse } from './errors.js';
import { isRealityData } from './files.js';
import { canBeUploaded, formatOf, formatOfUpload } from './formats.js';
import { byRef } from './ids.js';
import { blobKey } from './state.js';

const expiresIn = 3600;

const declaration = z.object({
  name: z.string().min(1),
  extension: z.string().regex(/^\w+$/, 'expected an extension without a dot'),
  size: z.int().min(0),
  md5: z.hash('md5', { error: 'expected 32 hexadecimal digits' }),
});
type Declaration = z.infer<typeof declaration>;

function readDeclarations(call: ProjectCall) {
  const { project, params, body } = call;
  const workzone = changeable('workzone', byRef('workzone', project.workzones, params.workzone));
  return parse(z.array(declaration), body).map((declared) => {
    const format = formatOf(declared.extension);
    if (!canBeUploaded(format)) throw invalidInput(`A ${format.extension} file cannot be uploaded`);
    const resource = isRealityData(format) ? 'reality-data' : 'documents';
    requirePermission(call, 'create-file', `workzone:${resource}:write`, workzone);
    const blobName = `${declared.md5}.${declared.extension}`.toLowerCase();
    return {
      declared,
      workzone,
      format: formatOfUpload(format),
      blobName,
      key: blobKey(project, blobName),
    };
  });
}

/** Storage itself compares `Content-MD5` with the bytes. */
export function checkUpload(
  { md5, size }: Declaration,
  { headers, bytes }: Upload,
): StorageError | undefined {
  const signed = {
    'content-md5': Buffer.from(md5, 'hex').toString('base64'),
    'cache-control': 'max-age=2592000',
    'x-ms-blob-type': 'BlockBlob',
  };
  for (const [name, value] of Object.entries(signed)) {
    if (headers[name] === value) continue;
    const code = name in headers ? 'InvalidHeaderValue' : 'MissingRequiredHeader';
    return { status: 400, code, message: `The header ${name} must be ${value}.` };
  }
  if (bytes.length === size) return undefined;
  return { status: 400, code: 'InvalidInput', message: `The URL is signed for ${size} bytes.` };
}

export function addUploads(api: Api): void {
  api.write('POST', '/workzones/:workzone/bulk-files', (call) => ({
    provider: 'azure',
    expiresIn,
    files: readDeclarations(call).map(({ declared, blobName, key }) => ({
      ...declared,
      blobName,
      url: call.storage.signUpload(key, {
        lifetimeSeconds: expiresIn,
        status: 201,
        check: (upload) => checkUpload(declared, upload),
      }),
    })),
  }));

  api.write('PUT', '/workzones/:workzone/bulk-files', (call) => {
    const uploaded = readDeclarations(call).map(({ key, ...entry }) => {
      const content = call.storage.objects.get(key);
      if (!content) throw invalidInput(`${entry.declared.name} has not been uploaded`);
      return { ...entry, content };
    });
    return uploaded.map(({ declared, ...fields }) => {
      const { id, blobName } = call.state.addFile(call.project, {
        ...fields,
        name: declared.name,
        captureSize: declared.size,
        createdBy: call.user,
      });
      return { ...declared, id, blobName };
    });
  });
}

import { z } from 'zod';
import { type Api, type ProjectCall, requirePermission } from './api.js';
import { touch } from './audit.js';
import { cropToChange } from './crops.js';
import { invalidInput, parse } from './errors.js';
import { blobKey } from './state.js';
import { checkUpload } from './uploads.js';

const expiresIn = 3600;

const declaration = z.object({
  name: z.string(),
  extension: z.enum(['png', 'jpg', 'jpeg']),
  size: z.int().min(1).max(10_485_760),
  md5: z.hash('md5'),
});

function readPicture({ project, body }: ProjectCall) {
  const declared = parse(declaration, body);
  const blobName = `covers/${declared.md5}.${declared.extension}`;
  return { declared, blobName, key: blobKey(project, blobName) };
}

/** Unlike the answer for other uploads, this one does not name the blob. */
function sign(call: ProjectCall): object {
  const { declared, key } = readPicture(call);
  const url = call.storage.signUpload(key, {
    lifetimeSeconds: expiresIn,
    status: 201,
    check: (upload) => checkUpload(declared, upload),
  });
  return { provider: 'azure', expiresIn, file: { ...declared, url } };
}

export function addCovers(api: Api): void {
  api.write('POST', '/cover', (call) => {
    requirePermission(call, 'update-project', 'project:project:update-details');
    return sign(call);
  });

  api.write('PUT', '/cover', (call) => {
    requirePermission(call, 'update-project', 'project:project:update-details');
    const { declared, blobName, key } = readPicture(call);
    if (!call.storage.objects.has(key))
      throw invalidInput(`${declared.name} has not been uploaded`);
    touch(Object.assign(call.project, { coverBlobName: blobName }), call.user);
    return { ...declared, id: call.state.newIdentity('file').id };
  });

  // Cintoo does not say that signing gives the crop its picture, so here it does not.
  api.write('POST', '/crops/:crop/cover', (call) => {
    cropToChange(call, 'update-crop');
    return sign(call);
  });
}

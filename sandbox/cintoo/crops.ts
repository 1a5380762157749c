import { z } from 'zod';
import { type Api, type ProjectCall, requirePermission, visibleWith } from './api.js';
import { auditFields, touch } from './audit.js';
import { blobLink } from './blobs.js';
import { parse } from './errors.js';
import { byRef } from './ids.js';
import type { Crop } from './records.js';
import { workzoneByRef } from './workzones.js';

// The defaults are what makes a PUT erase the fields that it omits.
const optionalText = z.string().nullable().default(null);
export const cropFields = z.object({
  name: z.string(),
  crop: z.string(),
  actualCrop: z.string(),
  rotation: z.string(),
  cameraType: z.string(),
  cameraState: z.string(),
  scan: z.string(),
  layers: optionalText,
  thumbnailBlobName: optionalText,
  oview: z.number().nullable().default(null),
  settings: optionalText,
});
const cropInput = cropFields.extend({ workzoneId: z.string() });

function showCrop({ origin, project }: ProjectCall, crop: Crop): object {
  const { thumbnailBlobName: blobName } = crop.fields;
  return {
    id: crop.id,
    type: 'crop',
    workzoneId: crop.workzone.id,
    ...crop.fields,
    thumbnailUrl: blobName && blobLink(origin, project, blobName),
    ...auditFields(crop),
  };
}

function visibleCrops(call: ProjectCall): Crop[] {
  return visibleWith(call, 'list-crops', 'workzone:crops:read', call.project.crops);
}

export function cropToChange(call: ProjectCall, action: string): Crop {
  const crop = byRef('crop', visibleCrops(call), call.params.crop);
  requirePermission(call, action, 'workzone:crops:write', crop.workzone);
  return crop;
}

function contentsOf(call: ProjectCall, action: string): Pick<Crop, 'workzone' | 'fields'> {
  const { workzoneId, ...fields } = parse(cropInput, call.body);
  const workzone = workzoneByRef(call, workzoneId);
  requirePermission(call, action, 'workzone:crops:write', workzone);
  return { workzone, fields };
}

export function addCrops(api: Api): void {
  api.read('GET', '/crops', (call) => visibleCrops(call).map((crop) => showCrop(call, crop)));

  api.read('GET', '/crops/:crop', (call) =>
    showCrop(call, byRef('crop', visibleCrops(call), call.params.crop)),
  );

  api.write('POST', '/crops', (call) => {
    const crop = { ...contentsOf(call, 'create-crop'), ...call.state.newRecord('crop', call.user) };
    (call.project.crops ??= []).push(crop);
    call.reply.code(201);
    return showCrop(call, crop);
  });

  api.write('PUT', '/crops/:crop', (call) => {
    const crop = cropToChange(call, 'update-crop');
    touch(Object.assign(crop, contentsOf(call, 'update-crop')), call.user);
    return showCrop(call, crop);
  });

  api.write('DELETE', '/crops/:crop', (call) => {
    const crop = cropToChange(call, 'delete-crop');
    call.project.crops = call.project.crops?.filter((other) => other !== crop);
  });
}

import { z } from 'zod';
import { may, requirePermission, type Api, type ProjectCall } from './api.js';
import { auditFields, timestamp, touch } from './audit.js';
import { blobLink } from './blobs.js';
import { invalidInput, parse } from './errors.js';
import { categories, formatUrn, type Format } from './formats.js';
import { byRef, byUrn } from './ids.js';
import type { Permission } from './permissions.js';
import type { File } from './records.js';

export function isRealityData({ category }: Format): boolean {
  return ['scan', 'model', 'geoImage', 'gaussian'].includes(category);
}

export async function sizeOf(file: Pick<File, 'size' | 'content'>): Promise<number> {
  return file.size ?? (await file.content.bytes()).length;
}

/** Returns the files that the caller may see. An empty `category` selects none. */
export function listFiles(call: ProjectCall): File[] {
  const asked = call.query.category?.split(',').filter(Boolean) ?? categories;
  const { category } = parse(z.object({ category: z.array(z.enum(categories)) }), {
    category: asked,
  });
  call.state.finishExports(call.project);
  return call.project.files.filter(({ format, workzone }) => {
    const resource = isRealityData(format) ? 'reality-data' : 'documents';
    return category.includes(format.category) && may(call, `workzone:${resource}:read`, workzone);
  });
}

export function placementOf({ format, translation, rotation, scale }: File): object {
  if (!isRealityData(format)) return {};
  return {
    translation: translation ?? { x: 0, y: 0, z: 0 },
    rotation: rotation ?? (format.category === 'scan' ? { x: 0, y: 0, z: 0, w: 1 } : null),
    scale: scale ?? null,
  };
}

const panorama = {
  resolution: { w: 8192, h: 4096 },
  panoramaWidth: 8192,
  panoramaHeight: 4096,
  azimuthLeft: -Math.PI,
  azimuthRight: Math.PI,
  elevationTop: Math.PI / 2,
  elevationBottom: -Math.PI / 3,
};

export async function showFile({ origin, project }: ProjectCall, file: File): Promise<object> {
  const { id, api1Id, name, format, blobName, previewBlobName } = file;
  return {
    id,
    api1Id,
    type: format.category,
    projectId: project.id,
    workzoneId: file.workzone.id,
    name,
    formatId: formatUrn(format),
    size: await sizeOf(file),
    ...auditFields(file),
    importedAt: timestamp(file.createdAt, 'Z'),
    blob: blobName,
    blobName,
    url: blobLink(origin, project, blobName),
    blobPreview: previewBlobName,
    urlPreview: previewBlobName && blobLink(origin, project, previewBlobName),
    ...placementOf(file),
    ...(format.category === 'scan' && panorama),
    ...(format.category === 'model' && { contentId: file.uuid }),
  };
}

const vector = z.object({ x: z.number(), y: z.number(), z: z.number() });
const transformation = z.object({
  id: z.string(),
  translation: vector.nullish(),
  rotation: vector.extend({ w: z.number() }).nullish(),
  scale: vector.nullish(),
});

/** The stand-in's roles have no permissions of their own for 360° images and 3D videos. */
const permissionsToMove: Partial<Record<Format['category'], Permission>> = {
  scan: 'workzone:reality-data:transform',
  model: 'workzone:cad-model:transform',
  geoImage: 'workzone:reality-data:transform',
  video3d: 'workzone:reality-data:transform',
};

function fileToMove(call: ProjectCall, { id, scale }: z.infer<typeof transformation>): File {
  const file = byUrn('file', call.project.files, id);
  const { category } = file.format;
  const permission = permissionsToMove[category];
  if (!permission) throw invalidInput(`A ${category} file cannot be transformed`);
  if (scale && category !== 'video3d') throw invalidInput(`A ${category} file cannot be scaled`);
  requirePermission(call, 'transform-file', permission, file.workzone);
  return file;
}

export function addFiles(api: Api): void {
  api.read('GET', '/files', (call) =>
    Promise.all(listFiles(call).map((file) => showFile(call, file))),
  );

  api.write('PATCH', '/files/:file', (call) => {
    const file = byRef('file', call.project.files, call.params.file);
    const resource = isRealityData(file.format) ? 'reality-data' : 'documents';
    requirePermission(call, 'update-file', `workzone:${resource}:write`, file.workzone);
    // The schema demands `name` and the samples send `filename`, so either may be the one needed.
    const name = z.string().min(1).max(255);
    file.name = parse(z.object({ name, filename: name }), call.body).name;
    touch(file, call.user);
    return showFile(call, file);
  });

  api.write('POST', '/files/bulk-transformation', (call) => {
    const changes = parse(z.array(transformation), call.body);
    const files = changes.map((change) => fileToMove(call, change));
    for (const [index, file] of files.entries()) {
      file.translation = changes[index].translation ?? file.translation;
      file.rotation = changes[index].rotation ?? file.rotation;
      file.scale = changes[index].scale ?? file.scale;
      touch(file, call.user);
    }
    return Promise.all(files.map((file) => showFile(call, file)));
  });
}

import { z } from 'zod';
import { may, type Api, type ProjectCall } from './api.js';
import { auditFields, timestamp } from './audit.js';
import { blobLink } from './blobs.js';
import { parse } from './errors.js';
import { categories, formatUrn, type Format } from './formats.js';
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

async function showFile({ origin, project }: ProjectCall, file: File): Promise<object> {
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
    ...(format.category === 'model' && { contentId: file.uuid, src: { type: 'file', name } }),
  };
}

export function addFiles(api: Api): void {
  api.read('GET', '/files', (call) =>
    Promise.all(listFiles(call).map((file) => showFile(call, file))),
  );
}

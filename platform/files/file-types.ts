// Infers a file's kind and media type from its extension.
import { extname } from 'node:path/posix';
import type { AssetKind } from '../index/items.js';

type Kind = `${AssetKind}`;

const BINARY = 'application/octet-stream';
const OFFICE = 'application/vnd.openxmlformats-officedocument';

const mediaTypesByKind: Partial<Record<Kind, Record<string, string>>> = {
  MODEL: {
    glb: 'model/gltf-binary',
    gltf: 'model/gltf+json',
    obj: 'model/obj',
    stl: 'model/stl',
    dae: 'model/vnd.collada+xml',
    '3mf': 'model/3mf',
    ifc: 'application/x-step',
    step: 'model/step',
    stp: 'model/step',
    usdz: 'model/vnd.usdz+zip',
    ...binary('ply', 'fbx', 'rex', 'rvt', 'nwd', 'nwc', 'skp', '3ds', 'dwg', 'dgn', 'blend'),
  },
  POINT_CLOUD: {
    e57: 'model/e57',
    las: 'application/vnd.las',
    laz: 'application/vnd.laszip',
    ...binary('pts', 'ptx', 'rcp', 'rcs', 'xyz'),
  },
  IMAGE: {
    png: 'image/png',
    jpg: 'image/jpeg',
    jpeg: 'image/jpeg',
    webp: 'image/webp',
    avif: 'image/avif',
    gif: 'image/gif',
    bmp: 'image/bmp',
    tga: 'image/x-tga',
    tif: 'image/tiff',
    tiff: 'image/tiff',
    heic: 'image/heic',
    ktx2: 'image/ktx2',
    svg: 'image/svg+xml',
  },
  VIDEO: { mp4: 'video/mp4', mov: 'video/quicktime', webm: 'video/webm', avi: 'video/x-msvideo' },
  AUDIO: { mp3: 'audio/mpeg', wav: 'audio/wav', ogg: 'audio/ogg', m4a: 'audio/mp4' },
  DOCUMENT: {
    pdf: 'application/pdf',
    txt: 'text/plain',
    md: 'text/markdown',
    csv: 'text/csv',
    html: 'text/html',
    htm: 'text/html',
    doc: 'application/msword',
    docx: `${OFFICE}.wordprocessingml.document`,
    xlsx: `${OFFICE}.spreadsheetml.sheet`,
    pptx: `${OFFICE}.presentationml.presentation`,
  },
  ARCHIVE: {
    zip: 'application/zip',
    gz: 'application/gzip',
    tar: 'application/x-tar',
    '7z': 'application/x-7z-compressed',
  },
  OTHER: { mtl: 'model/mtl', json: 'application/json', xml: 'application/xml', bin: BINARY },
};

const kindsByTopLevelType = new Map<string, Kind>([
  ['image', 'IMAGE'],
  ['video', 'VIDEO'],
  ['audio', 'AUDIO'],
  ['text', 'DOCUMENT'],
]);

const byExtension = new Map(
  Object.entries(mediaTypesByKind).flatMap(([kind, types]) =>
    Object.entries(types).map(([name, mediaType]) => [name, { kind: kind as Kind, mediaType }]),
  ),
);

function binary(...extensions: string[]): Record<string, string> {
  return Object.fromEntries(extensions.map((extension) => [extension, BINARY]));
}

/** Returns the extension in lower case, without the dot. It is empty if the name has none. */
export function extensionOf(name: string): string {
  return extname(name).slice(1).toLowerCase();
}

export function withoutExtension(name: string): string {
  return extensionOf(name) ? name.slice(0, name.lastIndexOf('.')) : name;
}

export function kindOf(name: string, mediaType?: string | null): Kind {
  const known = byExtension.get(extensionOf(name));
  return known?.kind ?? kindsByTopLevelType.get(mediaType?.split('/')[0] ?? '') ?? 'OTHER';
}

export function mediaTypeOf(name: string): string | undefined {
  return byExtension.get(extensionOf(name))?.mediaType;
}

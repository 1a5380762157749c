import { z } from 'zod';
import type { Content, Download } from '../../../platform/files/content.js';
import { extensionOf } from '../../../platform/files/file-types.js';
import { timestamp } from '../../../platform/values/times.js';
import type { OpenOptions } from '../../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { badResponse } from '../../../platform/vendor/vendor-errors.js';
import { uuidOf } from '../ids.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import { auditFields, flagOrFalse, identity, optionalText, point } from '../wire.js';
import type { MeshOrder } from './export-inputs.js';
import type { CintooDeclaredFileInput, Transformation } from './inputs.js';
import type { CintooFile, CintooFormat } from './types.js';

const BLOB = `${PROJECT}/blobs/{blobName}`;
const BULK_FILES = `${PROJECT}/workzones/{workzoneId}/bulk-files`;

const optionalNumber = z.number().nullish();
const placedCategories = ['scan', 'model', 'geoImage', 'gaussian'];

const fileWire = z
  .object({
    ...identity,
    ...auditFields,
    type: z.string(),
    name: z.string(),
    size: z.int().min(0).nullish(),
    importedAt: timestamp.nullish(),
    workzoneId: optionalText,
    formatId: optionalText,
    blob: optionalText,
    blobName: optionalText,
    blobPreview: optionalText,
    translation: point.nullish(),
    rotation: point.extend({ w: z.number() }).nullish(),
    scale: point.nullish(),
    panoramaWidth: optionalNumber,
    panoramaHeight: optionalNumber,
    azimuthLeft: optionalNumber,
    azimuthRight: optionalNumber,
    elevationTop: optionalNumber,
    elevationBottom: optionalNumber,
    scanInfo: optionalText,
    src: z.unknown().optional(),
  })
  .transform((file): Unbound<CintooFile> => {
    const { panoramaWidth: width, panoramaHeight: height } = file;
    const placement = {
      translation: file.translation ?? { x: 0, y: 0, z: 0 },
      rotation: file.rotation ?? { x: 0, y: 0, z: 0, w: 1 },
      scale: file.scale ?? { x: 1, y: 1, z: 1 },
    };
    return {
      ...file,
      category: file.type,
      blobName: file.blobName ?? file.blob,
      placement: placedCategories.includes(file.type) ? placement : null,
      panorama: width && height ? { ...file, width, height } : null,
    };
  });

const formatWire = z
  .object({
    id: z.union([z.number(), z.string()]),
    name: z.string(),
    description: optionalText,
    extension: optionalText,
    categoryType: optionalText,
    canBeUploaded: flagOrFalse,
  })
  .transform(({ id, categoryType, ...rest }) => ({
    ...rest,
    // Files name their format by URN, but the format itself has only the number.
    id: `urn:cintoo:format:${id}`,
    category: categoryType,
  }));

const signedBlobsWire = z.object({ expiresIn: z.number(), urls: z.record(z.string(), z.string()) });

const signedUploadsWire = z.object({
  expiresIn: z.number(),
  files: z
    .array(
      z.object({
        name: z.string(),
        md5: z.string(),
        url: z.url({ protocol: /^https?$/ }),
        blobName: optionalText,
      }),
    )
    .min(1),
});
type SignedUploads = z.infer<typeof signedUploadsWire>;

const registeredWire = z.array(z.object({ id: z.string() }).transform(({ id }) => id)).min(1);

const exportWire = z
  .object({ file: z.object({ id: z.string() }) })
  .transform(({ file }) => file.id);

function bodyOf(files: CintooDeclaredFileInput[]): object[] {
  return files.map((file) => ({ ...file, extension: extensionOf(file.name) }));
}

type WorkzonePath = ProjectPath & { workzoneId: string };

/** Returns the headers that storage requires. Azure needs the last, and S3 ignores it. */
export function uploadHeadersOf(md5: string): Record<string, string> {
  return {
    'Content-MD5': Buffer.from(md5, 'hex').toString('base64'),
    'Cache-Control': 'max-age=2592000',
    'x-ms-blob-type': 'BlockBlob',
  };
}

export class FilesClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly baseUrl: string,
  ) {}

  /**
   * Lists files of every category, because Cintoo's own filter answers 400 to a name that it does
   * not know.
   */
  list(params: ProjectPath): Promise<Records<Unbound<CintooFile>>> {
    return this.http.get(`${PROJECT}/files`, recordsOf(fileWire), { params });
  }

  formats(): Promise<Records<CintooFormat>> {
    return this.http.get('/api/2/values/formats', recordsOf(formatWire));
  }

  async blobUrl(project: ProjectPath, blobName: string, signal?: AbortSignal): Promise<string> {
    const headers = await this.http.send('GET', BLOB, { params: { ...project, blobName }, signal });
    const url = URL.parse(headers.get('location') ?? 'missing:', this.baseUrl);
    if (url && /^https?:$/.test(url.protocol)) return url.href;
    throw badResponse(this.http.source, `GET ${BLOB}`, 'no link to the blob');
  }

  signBlobs(
    params: ProjectPath,
    json: readonly string[],
  ): Promise<z.infer<typeof signedBlobsWire>> {
    const options = { params, json, safe: true, fresh: true };
    return this.http.post(`${PROJECT}/blobs`, signedBlobsWire, options);
  }

  /** It takes two calls, so that storage never sees the token, even if it shares the API's host. */
  async open(project: ProjectPath, blobName: string, options: OpenOptions): Promise<Download> {
    const url = await this.blobUrl(project, blobName, options.signal);
    return this.http.download(url, { ...options, anonymous: true });
  }

  /** Reads a blob's first bytes, and no more even if storage ignores the range. */
  async head(project: ProjectPath, blobName: string, length: number): Promise<Buffer> {
    const range = { start: 0, end: length - 1 };
    const { body } = await this.open(project, blobName, { range });
    let head = Buffer.alloc(0);
    for await (const chunk of body as AsyncIterable<Uint8Array>) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= length) break;
    }
    return head.subarray(0, length);
  }

  /** Cintoo's schema calls it `name` and its samples call it `filename`, so both are sent. */
  rename(params: ProjectPath & { fileId: string }, name: string): Promise<Unbound<CintooFile>> {
    const json = { name, filename: name };
    return this.http.patch(`${PROJECT}/files/{fileId}`, fileWire, { params, json });
  }

  /** Cintoo's schema says `translation` and its samples say `position`, so both are sent. */
  transform(params: ProjectPath, files: Transformation[]): Promise<Unbound<CintooFile>[]> {
    const json = files.map(({ cintooFileId, ...to }) => ({
      id: cintooFileId,
      ...to,
      position: to.translation,
    }));
    const path = `${PROJECT}/files/bulk-transformation`;
    return this.http.post(path, z.array(fileWire), { params, json });
  }

  /** Starts an export, and returns the id of the file that will hold its result. */
  exportMesh(params: ProjectPath, order: MeshOrder): Promise<string> {
    const json = {
      name: order.name,
      scans: order.scanIds.map(uuidOf),
      workzoneId: uuidOf(order.workzoneId),
      outputFormat: order.format.toLowerCase(),
      resolution: order.resolution,
      items: order.crops?.length ? order.crops : undefined,
    };
    return this.http.post(`${PROJECT}/jobs/export-to-mesh`, exportWire, { params, json });
  }

  signUploads(params: WorkzonePath, files: CintooDeclaredFileInput[]): Promise<SignedUploads> {
    return this.http.post(BULK_FILES, signedUploadsWire, { params, json: bodyOf(files) });
  }

  async store(url: string, content: Content): Promise<void> {
    const headers = { ...uploadHeadersOf(content.md5), 'Content-Length': String(content.size) };
    await this.http.send('PUT', url, { headers, body: () => content.open(), anonymous: true });
  }

  /** Returns the ids of the new files. */
  register(params: WorkzonePath, files: CintooDeclaredFileInput[]): Promise<string[]> {
    return this.http.put(BULK_FILES, registeredWire, { params, json: bodyOf(files) });
  }
}

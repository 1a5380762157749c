import { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import { badResponse, SourceRefusedError } from '../../../platform/vendor/vendor-errors.js';
import { DashClient, enveloped } from '../api.js';
import type { Numbered } from '../batches/batch.js';
import type { BatchKind } from '../batches/client.js';
import { renaming } from '../record.js';

export interface PartRange {
  partNumber: number;
  startByte: number;
  /** The range includes this byte. */
  endByte: number;
}

/** Names an upload that is under way. */
export interface UploadIds {
  uploadId: string;
  assetId: string;
  /** The upload fills this file. */
  assetFileId?: string | null;
}

export interface Upload extends UploadIds {
  uploadParts: (PartRange & { url: string })[];
}

export interface UploadRequest {
  /** A path such as `/Folder/Subfolder/name.jpg` also sets the asset's folder. */
  path: string;
  size: number;
  partSize?: number;
}

const partWire = z.object({
  // One of Dash's examples gives the part number as the string "2,".
  partNumber: z.union([
    z.number(),
    z
      .string()
      .regex(/^\d+/)
      .transform((text) => parseInt(text)),
  ]),
  startByte: z.number(),
  endByte: z.number(),
  url: z.url(),
});

const uploadWire = z
  .object({
    id: z.string(),
    assetId: z.string(),
    assetFileId: z.string().nullish(),
    uploadParts: z.array(partWire),
  })
  .transform(renaming({ id: 'uploadId' }));

export const newAssets: BatchKind<{ items: Numbered<UploadRequest>[] }, Upload> = {
  path: '/asset-and-upload-batch-jobs',
  item: uploadWire,
  isWrite: true,
};

export class UploadsClient extends DashClient {
  open(assetId: string, request: UploadRequest): Promise<Upload> {
    return this.http.post('/asset-uploads', enveloped(uploadWire), {
      json: { assetId, ...request },
    });
  }

  /** Returns a new signed URL for one part. Without `assetFileId`, Dash would begin a new file. */
  async partUrl(
    { assetId, uploadId, assetFileId }: UploadIds,
    request: UploadRequest,
    partNumber: number,
  ): Promise<string> {
    const partUrlsRequest = { uploadId, urlRequests: [{ partNumber }] };
    const json = { ...request, assetFileId: assetFileId ?? undefined, partUrlsRequest };
    const upload = await this.open(assetId, json);
    if (upload.uploadId !== uploadId) {
      const message = 'It began a new upload in place of resuming this one. A retry starts afresh.';
      throw new SourceRefusedError(this.http.source, 409, { message });
    }
    const part = upload.uploadParts.find((each) => each.partNumber === partNumber);
    if (part) return part.url;
    throw badResponse(this.http.source, 'a request for a part', 'no URL for it');
  }

  /** Returns the part's ETag, without the quotes that HTTP puts around it. */
  async putPart(
    url: string,
    { startByte: start, endByte: end }: PartRange,
    content: Content,
    mediaType: string,
  ): Promise<string> {
    const headers = await this.http.send('PUT', url, {
      body: () => content.open({ start, end }),
      headers: { 'content-length': String(end - start + 1), 'content-type': mediaType },
      anonymous: true,
      // A part that is sent again only replaces itself.
      safe: true,
    });
    const eTag = headers.get('etag')?.replaceAll('"', '');
    if (eTag) return eTag;
    throw badResponse(this.http.source, 'a part of the upload', 'no ETag');
  }

  async complete(json: {
    assetId: string;
    uploadId: string;
    parts: { partNumber: number; eTag: string }[];
  }): Promise<void> {
    const wire = enveloped(z.object({ type: z.string() }));
    const { type } = await this.http.post('/asset-upload-completions', wire, { json });
    if (type !== 'SUCCESS')
      throw new UserError('UPLOAD_FAILED', `Dash did not accept the upload (${type}).`);
  }
}

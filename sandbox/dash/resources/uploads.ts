import { z } from 'zod';
import { contentOf, md5Of, type StorageError, type Storage, type Upload } from '../../kit/index.js';
import { measure, pictureOf } from '../account/asset-file.js';
import { batchOf, runBatch } from '../account/jobs.js';
import type { Caller } from '../account/permissions.js';
import type { Api } from '../api.js';
import { badRequest, forbidUnless, found, read } from '../errors.js';
import type { DashState } from '../state.js';
import { envelope, type Envelope } from '../wire.js';
import { fileOf } from './assets.js';

const mebibyte = 2 ** 20;
const maxParts = 10_000;

const fileRequest = z.object({
  path: z.string(),
  size: z.int().min(1),
  partSize: z
    .int()
    .gt(5 * mebibyte)
    .lt(5120 * mebibyte)
    .nullish(),
  partUrlsRequest: z
    .object({
      uploadId: z.string().nullish(),
      urlRequests: z.array(z.object({ partNumber: z.int(), contentMd5: z.string().nullish() })),
    })
    .nullish(),
});
const newAssets = z.object({ items: batchOf(fileRequest.extend({ batchItemId: z.string() })) });
const newVersion = fileRequest.extend({ assetId: z.string(), assetFileId: z.string().nullish() });
const completion = z.object({
  assetId: z.string(),
  uploadId: z.string(),
  parts: z.array(z.object({ partNumber: z.int(), eTag: z.string() })),
});

type FileRequest = z.infer<typeof fileRequest>;

interface Plan {
  filename: string;
  folders: string[];
  /** `endByte` is inclusive. */
  parts: { partNumber: number; startByte: number; endByte: number }[];
}

interface OpenUpload extends Plan {
  id: string;
  assetId: string;
  /** Names the version to write, which may be a new one. */
  assetFileId: string;
}

const partKey = (upload: OpenUpload, partNumber: number) => `uploads/${upload.id}/${partNumber}`;

export function uploadRoutes(api: Api, state: DashState, storage: Storage): void {
  const uploads = new Map<string, OpenUpload>();
  const folderIds = ({ folders }: Plan): string[] =>
    folders.length > 0 ? [state.optionAt(state.folderField, folders)] : [];

  function open(plan: Plan, assetId: string, assetFileId = state.newId()): OpenUpload {
    const upload = { ...plan, id: state.newId(), assetId, assetFileId };
    uploads.set(upload.id, upload);
    return upload;
  }

  function resume(caller: Caller, id: string, assetId?: string): OpenUpload {
    const kept = uploads.get(id);
    const upload = found(
      assetId === undefined || assetId === kept?.assetId ? kept : null,
      'Upload',
    );
    caller.asset(upload.assetId, 'EDIT_ASSET');
    return upload;
  }

  function wire(upload: OpenUpload, { partUrlsRequest }: FileRequest): Envelope {
    const wanted: { partNumber: number; contentMd5?: string | null }[] =
      partUrlsRequest?.urlRequests ?? upload.parts;
    const uploadParts = wanted.map(({ partNumber, contentMd5 }) => {
      const part = found(upload.parts[partNumber - 1], 'Part');
      const check = (sent: Upload) =>
        checkPart(sent, part.endByte - part.startByte + 1, contentMd5);
      return { ...part, url: storage.signUpload(partKey(upload, partNumber), { check }) };
    });
    const { id, assetId, assetFileId } = upload;
    return envelope({ id, assetId, assetFileId, uploadParts });
  }

  api.user('POST', '/asset-and-upload-batch-jobs', ({ caller, body }) => {
    forbidUnless(caller.contributes);
    const { items } = read(newAssets, body);
    return state.jobs.start('assetAndUpload', caller.id, items.length, () =>
      runBatch(items, (item) => {
        const uploadId = item.partUrlsRequest?.uploadId;
        if (uploadId) return wire(resume(caller, uploadId), item);
        const plan = planUpload(item, state);
        return wire(open(plan, state.stageAsset(folderIds(plan), caller.id).id), item);
      }),
    );
  });

  api.user('GET', '/asset-and-upload-batch-jobs/:id', ({ caller, id }) =>
    state.jobs.poll('assetAndUpload', id, caller.id),
  );

  api.user('POST', '/asset-uploads', ({ caller, body }) => {
    const request = read(newVersion, body);
    const asset = caller.asset(request.assetId, 'EDIT_ASSET');
    const uploadId = request.partUrlsRequest?.uploadId;
    // Without `assetFileId` Dash makes a new file, whatever else the request names.
    if (!request.assetFileId) return wire(open(planUpload(request, state), asset.id), request);
    if (uploadId) {
      const upload = resume(caller, uploadId, asset.id);
      return wire(
        found(upload.assetFileId === request.assetFileId ? upload : null, 'File'),
        request,
      );
    }
    const replaced = fileOf(asset, request.assetFileId).id;
    return wire(open(planUpload(request, state), asset.id, replaced), request);
  });

  api.user('POST', '/asset-upload-completions', async ({ caller, body }) => {
    const { assetId, uploadId, parts } = read(completion, body);
    const upload = resume(caller, uploadId, assetId);
    const { bytes, mediaType } = await joinParts(storage, upload, parts);
    const file = measure(contentOf(upload.filename, mediaType, bytes), bytes);
    if (file.fileType === 'IMAGE') file.picture = await pictureOf(bytes);

    // The upload is looked up again, as another completion or a deletion may have come in the
    // meantime.
    uploads.delete(resume(caller, uploadId, assetId).id);
    for (const { partNumber } of upload.parts) storage.objects.delete(partKey(upload, partNumber));
    const asset = state.assets.edit(assetId);
    const version = { ...file, id: upload.assetFileId, dateAdded: Date.now() };
    asset.files = [...asset.files.filter(({ id }) => id !== version.id), version];
    if (upload.folders.length > 0) state.moveAsset(assetId, folderIds(upload));
    return envelope({ type: 'SUCCESS' });
  });
}

function planUpload({ path, size, partSize }: FileRequest, state: DashState): Plan {
  const names = path.replace(/^\//, '').split('/');
  if (names.some((name) => name.trim() === '')) throw badRequest('Invalid path');
  const asked = partSize ?? Math.max(8 * mebibyte, Math.ceil(size / maxParts));
  // Dash does not promise to keep to the size asked for: only the ranges that it returns count.
  const length = state.variantShapes ? Math.ceil(asked / mebibyte) * mebibyte : asked;
  const count = Math.ceil(size / length);
  if (count > maxParts) throw badRequest('Too many parts');
  const parts = Array.from({ length: count }, (_, index) => ({
    partNumber: index + 1,
    startByte: index * length,
    endByte: Math.min((index + 1) * length, size) - 1,
  }));
  return { filename: names[names.length - 1], folders: names.slice(0, -1), parts };
}

function checkPart(sent: Upload, length: number, md5?: string | null): StorageError | undefined {
  const storageError = (code: string, message: string): StorageError => ({
    status: 400,
    code,
    message,
  });
  if (sent.headers['content-type'] === undefined) {
    return storageError('InvalidRequest', 'Content-Type is required.');
  }
  if (sent.bytes.length !== length) {
    return storageError(
      'IncompleteBody',
      `This part is ${length} bytes, not ${sent.bytes.length}.`,
    );
  }
  if (md5 && md5.toLowerCase() !== md5Of(sent.bytes)) {
    return storageError('BadDigest', 'The bytes do not match contentMd5.');
  }
  return undefined;
}

async function joinParts(
  storage: Storage,
  upload: OpenUpload,
  claimed: z.infer<typeof completion>['parts'],
): Promise<{ bytes: Buffer; mediaType: string }> {
  if (claimed.length !== upload.parts.length) {
    throw badRequest(`The upload has ${upload.parts.length} parts, not ${claimed.length}`);
  }
  const pieces = await Promise.all(
    upload.parts.map(async ({ partNumber }) => {
      const stored = storage.objects.get(partKey(upload, partNumber));
      if (!stored) throw badRequest(`Part ${partNumber} was never uploaded`);
      const bytes = await stored.bytes();
      if (claimed.find((part) => part.partNumber === partNumber)?.eTag !== md5Of(bytes)) {
        throw badRequest(`The eTag of part ${partNumber} is not its ETag without the quotes`);
      }
      return { bytes, mediaType: stored.mediaType };
    }),
  );
  return { bytes: Buffer.concat(pieces.map(({ bytes }) => bytes)), mediaType: pieces[0].mediaType };
}

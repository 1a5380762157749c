import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { StorageOutage } from '../errors/errors.js';
import type { BlobStore } from '../files/blob-store.js';
import type { ByteRange } from '../files/content.js';
import { reasonOf, unusable } from './unusable.js';

// The SDK's notice about later releases would put nine lines of prose in a JSON log, and its
// version is pinned.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

const MIN_PART_SIZE = 8 * 2 ** 20;
/** S3 allows no more parts than this. */
const MAX_PARTS = 10_000;
const PARTS_AT_ONCE = 2;

/**
 * Stores blobs as objects in a bucket. A transfer holds a few parts in memory, whatever the file's
 * size.
 */
export class S3BlobStore implements BlobStore {
  private readonly client: S3Client;
  private readonly bucket: string;
  private readonly folder: string[];
  private readonly partSize: number;

  private constructor(url: URL, largestFile: number) {
    this.client = s3ClientOf(url);
    // This wraps each request and its retries, so errors from an upload's input stream pass
    // unchanged.
    this.client.middlewareStack.add((send) => (request) => send(request).catch(rethrow));
    this.bucket = url.hostname;
    this.folder = url.pathname.split('/').filter(Boolean).map(decodeURIComponent);
    this.partSize = Math.max(MIN_PART_SIZE, Math.ceil(largestFile / MAX_PARTS));
  }

  /** Tries each permission that it needs, so that a missing one shows at start. */
  static async open(url: URL, largestFile: number): Promise<S3BlobStore> {
    const store = new S3BlobStore(url, largestFile);
    const id = `probe-${randomUUID()}`;
    try {
      await store.write(id, Readable.from([Buffer.from(id)]));
      await buffer(await store.read(id));
      await store.delete(id);
      return store;
    } catch (error) {
      store.close();
      throw unusable('storage', url, error);
    }
  }

  async write(id: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
    const { client, partSize } = this;
    const params = { ...this.placeOf(id), Body: Readable.from(bytes, { objectMode: false }) };
    // Its errors reach `done`, unless the upload has failed first and nothing reads it any more.
    params.Body.on('error', () => {});
    try {
      await new Upload({ client, params, partSize, queueSize: PARTS_AT_ONCE }).done();
    } finally {
      params.Body.destroy();
    }
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    const Range = range && `bytes=${range.start}-${range.end}`;
    const { Body } = await this.client.send(new GetObjectCommand({ ...this.placeOf(id), Range }));
    return Body as Readable;
  }

  async delete(id: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.placeOf(id)));
  }

  close(): void {
    this.client.destroy();
  }

  private placeOf(id: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: [...this.folder, id].join('/') };
  }
}

/** Every error is an outage except the server's rejection of a request. */
function rethrow(error: unknown): never {
  const isRejection =
    error instanceof S3ServiceException && Number(error.$metadata.httpStatusCode) < 500;
  throw isRejection ? error : new StorageOutage(reasonOf(error));
}

/** Without a key in the URL, the SDK finds credentials as all of AWS's tools do. */
export function s3ClientOf({ username, password, searchParams }: URL): S3Client {
  const endpoint = searchParams.get('endpoint') ?? undefined;
  const [accessKeyId, secretAccessKey] = [username, password].map(decodeURIComponent);
  // A slow download holds its socket, so any limit on sockets would let a few stall all others.
  const agent = { keepAlive: true, maxSockets: Infinity };
  return new S3Client({
    endpoint,
    forcePathStyle: endpoint !== undefined,
    region: searchParams.get('region') || process.env.AWS_REGION || 'us-east-1',
    credentials: username ? { accessKeyId, secretAccessKey } : undefined,
    // Not every compatible server knows the newer checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: {
      httpAgent: agent,
      httpsAgent: agent,
      connectionTimeout: 10_000,
      // This timeout ends when the headers arrive, so the body may take as long as its reader
      // likes.
      requestTimeout: 120_000,
      throwOnRequestTimeout: true,
    },
  });
}

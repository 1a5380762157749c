import { createHmac, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { contentOf, type Content } from './content.js';
import { md5Of, sendContent } from './send-content.js';
import { openServer, type Server } from './server.js';

export interface Upload {
  headers: IncomingHttpHeaders;
  bytes: Buffer;
}

export interface StorageError {
  status: number;
  /** The code is spelt as object stores spell theirs, such as `SignatureDoesNotMatch`. */
  code: string;
  message: string;
}

export interface UploadOptions {
  lifetimeSeconds?: number;
  /** Applies the vendor's own rules. An upload that is refused is not stored. */
  check?(upload: Upload): StorageError | undefined;
  /** Sets the status of a successful upload. The default is 200. */
  status?: number;
}

type Signed = { Params: { '*': string }; Querystring: Record<string, string | undefined> };

/**
 * Runs an object store on an origin of its own, reached by signed URLs alone. Its errors are XML.
 */
export class Storage {
  readonly url: string;
  readonly switches: Server['switches'];
  readonly requests: Server['requests'];
  /** Holds the objects by key. A key may hold any characters, slashes included. */
  readonly objects = new Map<string, Content>();
  private readonly uploads = new Map<string, UploadOptions>();
  private readonly secret = randomBytes(16);
  private generation = 0;

  private constructor(private readonly server: Server) {
    ({ url: this.url, switches: this.switches, requests: this.requests } = server);
  }

  static async open(): Promise<Storage> {
    const server = await openServer();
    const storage = new Storage(server);
    const { app } = server;
    app.removeContentTypeParser(['application/json', 'text/plain']);
    app.removeContentTypeParser('application/x-www-form-urlencoded');
    app.addHook<Signed>('preHandler', async (request, reply) => {
      const error = storage.checkAccess(request);
      return error && sendError(reply, error);
    });
    app.get<Signed>('/*', (request, reply) => storage.download(request.params['*'], reply));
    app.put<Signed>('/*', (request, reply) => storage.upload(request, reply));
    await app.ready();
    return storage;
  }

  /** Returns a URL for GET and HEAD of `objects.get(key)`. */
  signDownload(key: string, lifetimeSeconds = 3600): string {
    return this.sign('GET', key, lifetimeSeconds);
  }

  /**
   * Returns a URL whose PUT sets `objects.get(key)` and answers with the quoted MD5 as its ETag.
   */
  signUpload(key: string, options: UploadOptions = {}): string {
    this.uploads.set(key, options);
    return this.sign('PUT', key, options.lifetimeSeconds ?? 3600);
  }

  /** Expires every URL signed so far. */
  expireUrls(): void {
    this.generation++;
  }

  close(): Promise<void> {
    return this.server.close();
  }

  private sign(method: string, key: string, lifetimeSeconds: number): string {
    const expires = Math.floor(Date.now() / 1000) + lifetimeSeconds;
    const grant = `expires=${expires}&generation=${this.generation}`;
    const path = key.split('/').map(encodeURIComponent).join('/');
    return `${this.url}/${path}?${grant}&signature=${this.signature(method, key, grant)}`;
  }

  private signature(...parts: string[]): string {
    return createHmac('sha256', this.secret).update(parts.join('\n')).digest('hex');
  }

  private checkAccess(request: FastifyRequest<Signed>): StorageError | undefined {
    if (request.headers.authorization !== undefined) {
      const message = 'Only one auth mechanism is allowed: a signed URL takes no Authorization.';
      return { status: 400, code: 'InvalidArgument', message };
    }
    const { expires, generation, signature } = request.query;
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const grant = `expires=${expires}&generation=${generation}`;
    if (signature !== this.signature(method, request.params['*'], grant)) {
      return { status: 403, code: 'SignatureDoesNotMatch', message: 'The signature is wrong.' };
    }
    if (Number(expires) * 1000 <= Date.now() || Number(generation) < this.generation) {
      return { status: 403, code: 'AccessDenied', message: 'Request has expired.' };
    }
    return undefined;
  }

  private async download(key: string, reply: FastifyReply): Promise<FastifyReply> {
    const content = this.objects.get(key);
    if (content) return sendContent(reply, content);
    return sendError(reply, { status: 404, code: 'NoSuchKey', message: 'The key does not exist.' });
  }

  private upload(request: FastifyRequest<Signed>, reply: FastifyReply): FastifyReply {
    const { headers } = request;
    const key = request.params['*'];
    const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
    const options = this.uploads.get(key);
    const error = checkTransfer({ headers, bytes }) ?? options?.check?.({ headers, bytes });
    if (error) return sendError(reply, error);
    const mediaType = headers['content-type'] ?? 'application/octet-stream';
    this.objects.set(key, contentOf(key.slice(key.lastIndexOf('/') + 1), mediaType, bytes));
    reply.header('etag', `"${md5Of(bytes)}"`);
    return reply.code(options?.status ?? 200).send();
  }
}

function checkTransfer({ headers, bytes }: Upload): StorageError | undefined {
  if (headers['content-length'] === undefined) {
    return { status: 411, code: 'MissingContentLength', message: 'Content-Length is required.' };
  }
  const declared = headers['content-md5'];
  if (declared !== undefined && declared !== Buffer.from(md5Of(bytes), 'hex').toString('base64')) {
    return { status: 400, code: 'BadDigest', message: 'Content-MD5 does not match the bytes.' };
  }
  return undefined;
}

function sendError(reply: FastifyReply, { status, code, message }: StorageError): FastifyReply {
  const error = `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;
  return reply.code(status).type('application/xml').send(`<?xml version="1.0"?>${error}`);
}

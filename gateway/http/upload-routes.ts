import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Caller } from '../../platform/access/caller.js';
import { ApiError, UserError } from '../../platform/errors/errors.js';
import { hasBytes } from '../../platform/files/files.js';
import { uploadEnded } from '../../platform/files/uploads.js';
import type { FileItem } from '../../platform/index/items.js';
import type { Services } from '../../platform/services.js';
import { redeem, type SignedRequest } from './download-routes.js';
import { isStillAllowed, watchTransfer } from './transfer-watch.js';

const URL_PATTERN = '/uploads/:token/*';
/** A sender that stays silent this long has gone, and its upload can be resumed. */
const IDLE_MS = 30_000;
/** This shorter timeout applies once a client asks where to resume. */
const RESUME_IDLE_MS = 1000;

/** Describes a PUT that is under way. */
interface Transfer {
  fileId: string;
  body: IncomingMessage;
  /** Resolves when the bytes that it sent have been stored, or lost. */
  ended: Promise<unknown>;
}

export function serveUploads(app: FastifyInstance, platform: Services): void {
  const { uploads } = platform;
  const transfers = new Set<Transfer>();
  // The body is the file, whatever type it is labelled with, and goes to disk unread.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.addHook('onRequest', async ({ headers }) => void delete headers['content-type']);

  async function pending(request: SignedRequest): Promise<{ file: FileItem; caller: Caller }> {
    const { item, caller } = await redeem(platform, 'uploads', request);
    if (item.type !== 'File' || hasBytes(item)) throw uploadEnded();
    return { file: item, caller };
  }

  app.head(URL_PATTERN, async (request: SignedRequest, reply) => {
    const { id } = (await pending(request)).file;
    await Promise.all([...transfers].filter(({ fileId }) => fileId === id).map(endIfIdle));
    const received = await uploads.received((await pending(request)).file);
    return reply
      .code(204)
      .headers({ 'upload-offset': received, 'cache-control': 'no-store' })
      .send();
  });

  app.put(URL_PATTERN, async (request: SignedRequest, reply) => {
    const { file, caller } = await pending(request);
    const access = { caller, items: [file] };
    watchTransfer(platform, access, reply);
    const size = file.size ?? 0;
    reply.header('upload-offset', await uploads.received(file));
    const { start, end } = spanOf(request, size);

    const { raw } = request;
    // The timeout is set on the response. The socket may be kept alive for later requests, and a
    // timeout on the request would cut off a sender who has sent everything and is waiting for it
    // to be stored.
    reply.raw.setTimeout(IDLE_MS, () => raw.complete || raw.destroy());
    const chunks = raw.iterator({ destroyOnReturn: false });
    const storing = uploads.append(file, start, chunks, async () => {
      if (await isStillAllowed(platform, access)) return;
      throw new ApiError('UNAUTHENTICATED', 'The key is no longer valid.');
    });
    const transfer = { fileId: file.id, body: raw, ended: storing.catch(() => {}) };
    transfers.add(transfer);
    await transfer.ended;
    transfers.delete(transfer);
    // Many clients read no answer until they have sent everything, so the rest is taken and dropped.
    void chunks.return?.().then(() => raw.resume());

    reply.header('upload-offset', await uploads.received(file));
    const received = await storing;
    reply.header('upload-offset', received);
    if (received < end) {
      const message = `Expected ${end} bytes, but only ${received} arrived. Send the rest with Content-Range.`;
      throw new UserError('SIZE_MISMATCH', message);
    }
    return reply.code(received === size ? 204 : 202).send();
  });
}

/**
 * Ends a PUT that has stalled. A dropped network gives no notice, and the bytes that did arrive
 * count only once their PUT has ended.
 */
async function endIfIdle({ body, ended }: Transfer): Promise<void> {
  const { socket } = body;
  const before = socket.bytesRead;
  await Promise.race([ended, sleep(RESUME_IDLE_MS)]);
  if (!body.complete) {
    if (socket.bytesRead > before) return;
    body.destroy();
  }
  await ended;
}

/**
 * Returns the part of the file that a PUT says it holds: all of it, unless it has `Content-Range`.
 */
function spanOf({ headers }: SignedRequest, size: number): { start: number; end: number } {
  const range = headers['content-range'] ?? `bytes 0-${size - 1}/${size}`;
  const [, first, last, total] = /^bytes (\d+)-(-1|\d+)\/(\d+|\*)$/i.exec(range.trim()) ?? [];
  const [start, end] = [Number(first), Number(last) + 1];
  if (!(start <= end && end <= size) || (total !== '*' && Number(total) !== size)) {
    const message = `Expected a Content-Range such as "bytes 0-${Math.max(size - 1, 0)}/${size}".`;
    throw new UserError('SIZE_MISMATCH', message);
  }
  const length = headers['content-length'];
  if (length === undefined || Number(length) === end - start) return { start, end };
  throw new UserError(
    'SIZE_MISMATCH',
    `Expected ${end - start} bytes, but Content-Length is ${length}.`,
  );
}

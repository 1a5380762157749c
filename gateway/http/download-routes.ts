import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../../platform/access/caller.js';
import { UserError } from '../../platform/errors/errors.js';
import type { Blobs } from '../../platform/files/blobs.js';
import { Companions } from '../../platform/files/companions.js';
import type { ByteRange } from '../../platform/files/content.js';
import { baseNameOf, encodeName } from '../../platform/files/file-names.js';
import { type Files, hasBytes, uploadIncomplete } from '../../platform/files/files.js';
import { urlNameOf, type UrlPurpose } from '../../platform/files/signed-urls.js';
import type { CatalogView } from '../../platform/index/catalog-view.js';
import { type FileItem, type Item, versionOf } from '../../platform/index/items.js';
import type { Services } from '../../platform/services.js';
import { digestOf } from '../../platform/values/ids.js';
import { signalOf } from './contexts.js';
import { watchTransfer } from './transfer-watch.js';

export type SignedRequest = FastifyRequest<{ Params: { token: string; '*': string } }>;

/**
 * A browser shows these types without running any code. Every other type is sent as an attachment.
 */
const harmless = /^(image\/(png|jpeg|webp|gif|avif|bmp)|(video|audio)\/[\w.-]+)$/;
const wellFormedType = /^[\w.+-]+\/[\w.+-]+/;
const THUMBNAIL_CACHING = 'private, max-age=600';

export function serveDownloads(app: FastifyInstance, platform: Services): void {
  app.route({
    method: ['GET', 'HEAD'],
    url: '/files/:token/*',
    async handler(request: SignedRequest, reply) {
      const { item, caller, catalog } = await redeem(platform, 'files', request);
      const name = request.params['*'];
      if (item.type !== 'File') throw gone();
      const items = [item];
      watchTransfer(platform, { caller, items }, reply);
      const isMain = name === urlNameOf(item.name);
      const file = isMain ? item : await new Companions(platform, catalog).servedWith(item, name);
      if (!file) throw gone();
      if (!isMain) items.push(file);
      return sendFile(platform.files, file, request, reply);
    },
  });

  app.get('/thumbnails/:token/*', async (request: SignedRequest, reply) => {
    const { item, caller } = await redeem(platform, 'thumbnails', request);
    watchTransfer(platform, { caller, items: [item] }, reply);
    if (item.type === 'File' && !item.hasThumbnail) {
      if (!platform.thumbnails.canDraw(item)) throw gone();
      const blob = await platform.thumbnails.of(item, caller);
      return sendRenderedThumbnail(platform.blobs, blob, request, reply);
    }
    const { adapter } = platform.sources.get(item.source);
    const picture = await adapter.openThumbnail?.(item, { signal: signalOf(reply) });
    if (!picture) throw gone();
    describe(reply, 'thumbnail', picture.mediaType).header('cache-control', THUMBNAIL_CACHING);
    return reply.send(picture.body);
  });
}

/** Each use of a URL checks anew that its caller may act, and may still see the item. */
export async function redeem(
  platform: Services,
  purpose: UrlPurpose,
  { params }: SignedRequest,
): Promise<{ item: Item; caller: Caller; catalog: CatalogView }> {
  const { caller, id } = await platform.urls.redeem(purpose, params.token);
  const catalog = platform.catalogFor(caller);
  const item = await catalog.item(id);
  if (!item) throw gone();
  return { item, caller, catalog };
}

async function sendFile(
  files: Files,
  file: FileItem,
  { headers, method }: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  if (!hasBytes(file)) throw uploadIncomplete(file);
  const etag = `"${digestOf([file.id, versionOf(file)])}"`;
  // A browser keeps the bytes but asks each time, so that a revoked key stops at once.
  const validators = { etag, 'cache-control': 'private, no-cache' };
  if (headers['if-none-match']?.includes(etag)) return reply.code(304).headers(validators).send();

  const { size } = file;
  const allowsRange = size !== undefined && (headers['if-range'] ?? etag) === etag;
  const range = allowsRange ? rangeOf(headers.range, size, reply) : undefined;
  const download =
    method === 'GET' ? await files.open(file, { range, signal: signalOf(reply) }) : undefined;

  describe(reply, baseNameOf(file.name), file.mediaType ?? download?.mediaType).headers(validators);
  reply.header('accept-ranges', size === undefined ? 'none' : 'bytes');
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`);
  const length = download ? download.length : range ? range.end - range.start + 1 : size;
  if (length !== undefined) reply.header('content-length', length);
  return reply.send(download?.body);
}

async function sendRenderedThumbnail(
  blobs: Blobs,
  blob: string,
  { headers }: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const etag = `"${digestOf([blob])}"`;
  const validators = { etag, 'cache-control': THUMBNAIL_CACHING };
  if (headers['if-none-match']?.includes(etag)) return reply.code(304).headers(validators).send();
  const body = await blobs.read(blob);
  return describe(reply, 'thumbnail.png', 'image/png').headers(validators).send(body);
}

function describe(reply: FastifyReply, name: string, mediaType = ''): FastifyReply {
  const type = wellFormedType.exec(mediaType)?.[0].toLowerCase() ?? 'application/octet-stream';
  const disposition = harmless.test(type) ? 'inline' : 'attachment';
  const plainName = name.replace(/[^ -~]|["\\%;]/g, '_');
  return reply.headers({
    'content-type': type,
    'content-disposition': `${disposition}; filename="${plainName}"; filename*=UTF-8''${encodeName(name)}`,
    // Even opened directly, an uploaded page or SVG gets no script and no origin.
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
  });
}

/**
 * Parses one range of RFC 9110, section 14.1.2. A header in any other form is ignored, as that
 * allows.
 */
function rangeOf(
  header: string | undefined,
  size: number,
  reply: FastifyReply,
): ByteRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header?.trim() ?? '') ?? [];
  if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (start < size) return { start, end };
  reply.header('content-range', `bytes */${size}`);
  throw new UserError('RANGE_NOT_SATISFIABLE', `The file has only ${size} bytes.`);
}

function gone(): UserError {
  return new UserError('NOT_FOUND', 'There is no such file.');
}

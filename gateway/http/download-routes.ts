import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../../platform/access/caller.js';
import { UserError } from '../../platform/errors/errors.js';
import type { Blobs } from '../../platform/files/blobs.js';
import { Companions } from '../../platform/files/companions.js';
import { baseNameOf } from '../../platform/files/file-names.js';
import { mediaTypeOf } from '../../platform/files/file-types.js';
import { type Files, hasBytes, uploadIncomplete } from '../../platform/files/files.js';
import { urlNameOf, type UrlPurpose } from '../../platform/files/signed-urls.js';
import type { CatalogView } from '../../platform/index/catalog-view.js';
import { type FileItem, type Item, versionOf } from '../../platform/index/items.js';
import { boxNamed, boxOf } from '../../platform/pictures/sizes.js';
import type { Services } from '../../platform/services.js';
import { digestOf } from '../../platform/values/ids.js';
import { viewNameOf } from '../../platform/views/views.js';
import { varyBy } from './caching.js';
import { signalOf } from './contexts.js';
import { describeContent, sendDownload } from './send-download.js';
import { watchTransfer } from './transfer-watch.js';

export type SignedRequest = FastifyRequest<{ Params: { token: string; '*': string } }>;

/** Only a client that names WebP gets it, since many that accept any type cannot read it. */
const namesWebp = /\bimage\/webp\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i;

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
      return sendFile(platform.files, file, reply);
    },
  });

  app.route({
    method: ['GET', 'HEAD'],
    url: '/views/:token/*',
    async handler(request: SignedRequest, reply) {
      const { item, caller, catalog } = await redeem(platform, 'views', request);
      if (item.type !== 'File' || !platform.views.canView(item)) throw gone();
      watchTransfer(platform, { caller, items: [item] }, reply);
      const view = await platform.views.of(item, catalog);
      if (view.status === 'FAILED') {
        throw new UserError('NOT_VIEWABLE', `There is no view of this model. ${view.problem}`);
      }
      const { blob, size } = view;
      return sendBlob(platform.blobs, { blob, size, name: viewNameOf(item) }, reply);
    },
  });

  app.route({
    method: ['GET', 'HEAD'],
    url: '/thumbnails/:token/*',
    async handler(request: SignedRequest, reply) {
      const { item, caller, catalog } = await redeem(platform, 'thumbnails', request);
      watchTransfer(platform, { caller, items: [item] }, reply);
      const box = boxNamed(request.params['*']);
      if (!box && item.hasThumbnail) return sendVendorsPicture(platform, item, reply);
      const isWebp = namesWebp.test(request.headers.accept ?? '');
      const picture = await platform.pictures.of(item, catalog, { ...(box ?? boxOf()), isWebp });
      varyBy(reply, 'Accept');
      return sendBlob(platform.blobs, picture, reply);
    },
  });
}

/** Each use of a URL checks anew that its caller may act, and may still see the item. */
export async function redeem(
  platform: Services,
  purpose: UrlPurpose,
  { params }: SignedRequest,
): Promise<{ item: Item; caller: Caller; catalog: CatalogView }> {
  const { caller, id } = await platform.urls.redeem(purpose, params.token, params['*']);
  const catalog = platform.catalogFor(caller);
  const item = await catalog.item(id);
  if (!item) throw gone();
  return { item, caller, catalog };
}

function sendFile(files: Files, file: FileItem, reply: FastifyReply): Promise<FastifyReply> {
  if (!hasBytes(file)) throw uploadIncomplete(file);
  return sendDownload(reply, {
    name: baseNameOf(file.name),
    mediaType: file.mediaType,
    size: file.size,
    etag: digestOf([file.id, versionOf(file)]),
    open: (range, signal) => files.open(file, { range, signal }),
  });
}

function sendBlob(
  blobs: Blobs,
  { blob, name, size }: { blob: string; name: string; size: number },
  reply: FastifyReply,
): Promise<FastifyReply> {
  return sendDownload(reply, {
    name,
    mediaType: mediaTypeOf(name),
    size,
    etag: digestOf([blob]),
    open: async (range) => ({
      body: await blobs.read(blob, range),
      length: range ? range.end - range.start + 1 : size,
    }),
  });
}

/** The `thumbnailUrl` of a vendor's own type names no size, and gives the vendor's bytes as they are. */
async function sendVendorsPicture(
  { sources }: Services,
  item: Item,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { adapter } = sources.get(item.source);
  const picture = await adapter.openThumbnail?.(item, { signal: signalOf(reply) });
  if (!picture) throw gone();
  describeContent(reply, 'thumbnail', picture.mediaType);
  return reply.header('cache-control', 'private, max-age=600').send(picture.body);
}

function gone(): UserError {
  return new UserError('NOT_FOUND', 'There is no such file.');
}

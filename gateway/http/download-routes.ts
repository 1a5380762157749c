import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../../platform/access/caller.js';
import { UserError } from '../../platform/errors/errors.js';
import type { Blobs } from '../../platform/files/blobs.js';
import { Companions } from '../../platform/files/companions.js';
import { baseNameOf } from '../../platform/files/file-names.js';
import { type Files, hasBytes, uploadIncomplete } from '../../platform/files/files.js';
import { urlNameOf, type UrlPurpose } from '../../platform/files/signed-urls.js';
import type { CatalogView } from '../../platform/index/catalog-view.js';
import { type FileItem, type Item, versionOf } from '../../platform/index/items.js';
import type { Services } from '../../platform/services.js';
import { digestOf } from '../../platform/values/ids.js';
import { viewNameOf } from '../../platform/views/views.js';
import { signalOf } from './contexts.js';
import { describeContent, sendDownload } from './send-download.js';
import { watchTransfer } from './transfer-watch.js';

export type SignedRequest = FastifyRequest<{ Params: { token: string; '*': string } }>;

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
      return sendDownload(reply, {
        name: viewNameOf(item),
        mediaType: 'model/gltf-binary',
        size: view.size,
        etag: digestOf([view.blob]),
        open: async (range) => ({
          body: await platform.blobs.read(view.blob, range),
          length: range ? range.end - range.start + 1 : view.size,
        }),
      });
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
    describeContent(reply, 'thumbnail', picture.mediaType).header(
      'cache-control',
      THUMBNAIL_CACHING,
    );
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
  return describeContent(reply, 'thumbnail.png', 'image/png').headers(validators).send(body);
}

function gone(): UserError {
  return new UserError('NOT_FOUND', 'There is no such file.');
}

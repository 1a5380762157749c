import { UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import type { AssetItem } from '../../../platform/index/items.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import type { RexApi } from '../api.js';
import type { Indexer } from '../sync/indexer.js';
import type { RexRef } from '../sync/listings.js';
import type { Delivered } from './file-delivery.js';

/**
 * Uploads new content to a file, which keeps its id, its name and the reference that places it.
 * It is one request, so a failure leaves nothing to undo, and sending it twice does no harm.
 */
export async function replaceContent(
  { api, indexer }: { api: RexApi; indexer: Indexer },
  { key, ref }: AssetItem<RexRef>,
  { name, content }: { name: string; content: Content },
  job: JobControl,
): Promise<Delivered> {
  await job.step(`rex:new-content:${content.md5}`, () =>
    api.files.upload(key, { name, content, signal: job.signal }),
  );
  const listings = await indexer.read(ref.projectId);
  const asset = listings.find((listing) => listing.key === key);
  if (asset?.type === 'Asset') return [asset, ...listings.filter(({ type }) => type !== 'Asset')];
  throw new UserError('NOT_FOUND', `"${name}" was deleted at REX as its new content arrived.`);
}

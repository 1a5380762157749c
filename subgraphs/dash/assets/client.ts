import { z } from 'zod';
import { digestOf } from '../../../platform/values/ids.js';
import { lookUp, type Records, recordsIn, recordsOf } from '../../../platform/vendor/records.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import {
  type Bucket,
  DashClient,
  DEFAULT_PAGE,
  enveloped,
  type Found,
  mayHave,
  type Search,
  type Window,
} from '../api.js';
import { type Criterion, fixedField, type Sort } from '../search/criteria.js';
import type { DashAsset, DashAssetFile } from './types.js';
import { assetWire, fileWire } from './wire.js';

export interface ScrollPage extends Found<Unbound<DashAsset>> {
  /** It is undefined once the scroll has ended. */
  scrollId?: string;
}

/** Unsorted pages can overlap, so every search ends with a sort in which no two assets tie. */
const addedOrder: Sort = { field: fixedField('ADDED_ORDER'), order: 'ASC' };

/**
 * Every sync and upload needs a scroll, so one is started with the page size and the sort of the
 * manual's own example. Dash might refuse any other.
 */
const newestLive: Sort = { field: fixedField('DATE_LIVE'), order: 'DESC' };

const assetReply = enveloped(assetWire);

export class AssetsClient extends DashClient {
  /**
   * Also returns null if the asset is hidden from the source's user, which Dash may say with a 403.
   */
  find(id: string): Promise<Unbound<DashAsset> | null> {
    return unlessRefused(this.http.find('/assets/{id}', assetReply, { params: { id } }), 403);
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/assets/{id}', { params: { id } });
  }

  files(id: string): Promise<Records<Unbound<DashAssetFile>> | null> {
    const wire = recordsOf(enveloped(fileWire));
    return this.http.find('/assets/{id}/files', wire, { params: { id } });
  }

  /** Lists the current file first, whatever its date, and then the others from newest to oldest. */
  async versions(
    id: string,
    isCurrent: (assetFileId: string) => boolean = () => false,
  ): Promise<Records<Unbound<DashAssetFile>>> {
    const { items, skipped } = (await this.files(id)) ?? recordsIn<Unbound<DashAssetFile>>([]);
    const rank = (file: Unbound<DashAssetFile>): number => Number(isCurrent(file.assetFileId));
    const sorted = items.toSorted(
      (a, b) => rank(b) - rank(a) || b.createdAt.localeCompare(a.createdAt),
    );
    return { items: sorted, skipped };
  }

  async version(id: string, fileId: string): Promise<Unbound<DashAssetFile> | undefined> {
    return lookUp(
      await this.versions(id),
      ({ assetFileId }) => assetFileId === fileId,
      (record) => mayHave(record, 'id', fileId),
    );
  }

  async deleteFile(id: string): Promise<void> {
    await this.http.send('DELETE', '/asset-files/{id}', { params: { id } });
  }

  page(search: Search, window: Window): Promise<Found<Unbound<DashAsset>>> {
    return this.search('/asset-searches', assetWire, inStableOrder(search), window);
  }

  aggregate(search: Search, fields: Sort['field'][]): Promise<Bucket[][]> {
    return this.countBy('/asset-searches', { ...search, sorts: [] }, fields);
  }

  startScroll(criterion: Criterion): Promise<ScrollPage> {
    return this.firstScrollPage({ criterion, sorts: [newestLive] });
  }

  /**
   * Starts a scroll in the order of `page`. No source shows `ADDED_ORDER` in a scroll, so the time
   * at which an asset was added stands for it.
   */
  startOrderedScroll(search: Search): Promise<ScrollPage> {
    const sorts = inStableOrder(search).sorts.map((sort) =>
      isAddedOrder(sort) ? { ...sort, field: fixedField('DATE_STAGED') } : sort,
    );
    return this.firstScrollPage({ ...search, sorts });
  }

  /** It advances the scroll, so it is never repeated, cached or shared. */
  continueScroll(scrollId: string): Promise<ScrollPage> {
    return this.scrollPage('/asset-scroll-search-scrolls', {
      json: { scrollId },
      safe: false,
      fresh: true,
    });
  }

  private firstScrollPage(search: Search): Promise<ScrollPage> {
    const json = { ...search, pageSize: DEFAULT_PAGE };
    return this.scrollPage('/asset-scroll-searches', { json, safe: true, fresh: true });
  }

  private async scrollPage(path: string, options: RequestOptions): Promise<ScrollPage> {
    const wire = z.object({
      results: recordsOf(assetReply),
      totalResults: z.number(),
      scrollId: z.string().nullish(),
    });
    const { results, totalResults, scrollId } = await this.http.post(path, wire, options);
    // An id may come even with the last, empty page.
    const hasEnded = results.slots.length === 0;
    return {
      ...results,
      total: totalResults,
      scrollId: hasEnded ? undefined : (scrollId ?? undefined),
    };
  }
}

function isAddedOrder({ field }: Sort): boolean {
  return digestOf(field) === digestOf(addedOrder.field);
}

function inStableOrder(search: Search): Search {
  const isStable = search.sorts.some(isAddedOrder);
  return isStable ? search : { ...search, sorts: [...search.sorts, addedOrder] };
}

import { z } from 'zod';
import type { AssetAction, Caller } from '../account/permissions.js';
import type { Scroll } from '../account/scrolls.js';
import type { Api } from '../api.js';
import { read } from '../errors.js';
import { assetDialect, findAssets } from '../search/asset-search.js';
import {
  aggregate,
  aggregations,
  pageOf,
  refusePastWindow,
  searchRequest,
} from '../search/results.js';
import type { DashState } from '../state.js';
import { assetWire } from './assets.js';

const searchActions = {
  SEARCH_FOR_VIEW: 'VIEW_ASSET',
  SEARCH_FOR_EDIT: 'EDIT_ASSET',
  SEARCH_FOR_DELETE: 'DELETE_ASSET',
  SEARCH_FOR_SEND_FOR_APPROVAL: 'SEND_ASSET_FOR_APPROVAL',
  SEARCH_FOR_PROMOTE_TO_LIVE: 'PROMOTE_ASSET_TO_LIVE',
  SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_PENDING_APPROVAL: 'SEND_ASSET_FOR_APPROVAL',
  SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_LIVE: 'PROMOTE_ASSET_TO_LIVE',
  SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_BINNED: 'BIN_ASSET',
} satisfies Record<string, AssetAction>;

const action = z
  .enum(Object.keys(searchActions) as (keyof typeof searchActions)[])
  .nullish()
  .transform((name) => searchActions[name ?? 'SEARCH_FOR_VIEW']);

const offsetSearch = searchRequest.extend({ action, aggregations });
const addedOrder = z.object({ field: z.object({ fieldName: z.literal('ADDED_ORDER') }) });
/** A larger page, and `ADDED_ORDER`, have been seen only in a search by offset. */
const scrollSearch = searchRequest
  .omit({ from: true })
  .extend({ action, pageSize: z.int32().min(1).max(100).nullish() })
  .refine(({ sorts }) => !sorts.some((sort) => addedOrder.safeParse(sort).success));

export function assetSearchRoutes(api: Api, state: DashState): void {
  api.user('POST', '/asset-searches', ({ caller, body }) => {
    const request = read(offsetSearch, body);
    refusePastWindow(request);
    const matches = findAssets(state, caller, request, request.action);
    // Unsorted pages can overlap at Dash. Here they always do, so that no client relies on luck.
    const overlaps = request.sorts.length === 0 && request.from > 0;
    const from = overlaps && request.from < matches.length ? request.from - 1 : request.from;
    return {
      ...pageOf(state.assets, matches, { ...request, from }, (a) => assetWire(state, caller, a)),
      aggregations: aggregate(state.assets, matches, request.aggregations, assetDialect(state)),
    };
  });

  api.user('POST', '/asset-scroll-searches', ({ caller, body }) => {
    const request = read(scrollSearch, body);
    const positions = findAssets(state, caller, request, request.action);
    const pageSize = request.pageSize ?? 100;
    return nextPage(state, caller, { callerId: caller.id, positions, next: 0, pageSize });
  });

  api.user('POST', '/asset-scroll-search-scrolls', ({ caller, body }) => {
    const { scrollId } = read(z.object({ scrollId: z.string() }), body);
    return nextPage(state, caller, state.scrolls.take(scrollId, caller.id));
  });
}

/**
 * Skips assets deleted since the scroll began: only the end of the scroll may give an empty page.
 */
function nextPage(state: DashState, caller: Caller, scroll: Scroll): object {
  const results = [];
  while (results.length < scroll.pageSize && scroll.next < scroll.positions.length) {
    const asset = state.assets.at(scroll.positions[scroll.next++]);
    if (asset) results.push(assetWire(state, caller, asset));
  }
  return { results, totalResults: scroll.positions.length, scrollId: state.scrolls.keep(scroll) };
}

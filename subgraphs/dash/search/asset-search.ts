import type { Page } from '../../../platform/graph/index.js';
import { OFFSET_CEILING, type Search } from '../api.js';
import type { DashAsset } from '../assets/types.js';
import type { DashSession } from '../session.js';
import { and, type Criterion, type Sort } from './criteria.js';
import type { AssetSearchArgs } from './inputs.js';
import { criterionOf, sortsOf } from './translate.js';

/** A page keeps its search, so that aggregations can cover all of the matches. */
export interface AssetPage extends Page<DashAsset> {
  session: DashSession;
  search: Search;
}

/** `within` is what the parent field adds, such as being in a collection. */
export async function searchAssets(
  session: DashSession,
  args: AssetSearchArgs,
  within: { criterion?: Criterion; sorts?: Sort[] } = {},
): Promise<AssetPage> {
  const asked = args.criterion
    ? await criterionOf(session, args.criterion, ['criterion'])
    : undefined;
  const search: Search = {
    criterion: and(...[within.criterion, asked].filter((criterion) => criterion !== undefined)),
    sorts: args.orderBy ? await sortsOf(session, args.orderBy) : (within.sorts ?? []),
    action: args.action ?? undefined,
  };
  const page = await session.offsetPage(['dash assets', session.name, search], args, (window) => {
    if (window.limit === 0) return session.assets.page(search, { offset: 0, limit: 0 });
    if (window.offset + window.limit <= OFFSET_CEILING) return session.assets.page(search, window);
    return session.adapter.deepPages.page(session.assets, search, window);
  });
  return session.bind({ ...page, search });
}

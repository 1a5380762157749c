import { ApiError } from '../../../platform/errors/errors.js';
import type { Context } from '../../../platform/graph/index.js';
import type { Grant } from '../../../platform/index/containers.js';
import type { ItemType } from '../../../platform/index/items.js';
import type { RowFilter } from '../../../platform/index/list-filter.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { typeOfId } from '../../../platform/values/ids.js';
import type { CatalogFilter } from './list-args.js';

export interface ResolvedFilter {
  grant: Grant | null;
  rows: RowFilter;
  /** Sets of granted projects; an item must be in one project of each. */
  projectSets: string[][];
  /** The sources that the filter lets through. */
  sources: SourceStatus[];
}

export const MAX_SEARCH_LENGTH = 500;
const MAX_IDS = 1000;

/** Turns a caller's filter into conditions on the index, cut down to what the caller is granted. */
export async function resolveFilter(
  { catalog }: Context,
  type: ItemType,
  filter: CatalogFilter,
): Promise<ResolvedFilter> {
  const hasContent = type === 'Asset' || type === 'File';
  checkFilter(filter, hasContent);
  const [grant, visible] = await Promise.all([catalog.grant(), catalog.sources()]);

  const unknown = filter.sources?.find((name) => !visible.some((source) => source.name === name));
  if (unknown !== undefined) throw badFilter('sources', `names "${unknown}", which is no source`);
  const sources = visible.filter(
    ({ name, vendor }) =>
      (filter.sources?.includes(name) ?? true) && (filter.vendors?.includes(vendor) ?? true),
  );
  const names = sources.map(({ name }) => name);
  // The files that the gateway holds are at no source.
  if (type === 'File' && !filter.sources && !filter.vendors) names.push('');

  const projectSets: string[][] = [];
  if (filter.projectIds) projectSets.push(grantedOf(grant, filter.projectIds));
  if (filter.siteIds) {
    const links = await catalog.linksOf(filter.siteIds);
    projectSets.push(
      grantedOf(
        grant,
        links.map((link) => link.project_id),
      ),
    );
  }
  const lifecycles = hasContent ? (filter.lifecycles ?? ['LIVE']) : null;
  return { grant, projectSets, sources, rows: { ...filter, sources: names, lifecycles } };
}

export function grantedOf(grant: Grant | null, projectIds: readonly string[]): string[] {
  const isGranted = (id: string): boolean =>
    grant?.projectIds.has(id) ?? typeOfId(id) === 'Project';
  return [...new Set(projectIds)].filter(isGranted);
}

function checkFilter(filter: CatalogFilter, hasContent: boolean): void {
  for (const name of ['kinds', 'lifecycles'] as const) {
    if (filter[name] && !hasContent) throw badFilter(name, 'applies to assets and files only');
  }
  for (const name of ['siteIds', 'projectIds', 'externalIds'] as const) {
    if ((filter[name]?.length ?? 0) > MAX_IDS) throw badFilter(name, `may hold at most ${MAX_IDS}`);
  }
  if ((filter.search?.length ?? 0) > MAX_SEARCH_LENGTH) {
    throw badFilter('search', `may have at most ${MAX_SEARCH_LENGTH} characters`);
  }
}

function badFilter(name: string, problem: string): ApiError {
  return new ApiError('BAD_USER_INPUT', `"filter.${name}" ${problem}.`);
}

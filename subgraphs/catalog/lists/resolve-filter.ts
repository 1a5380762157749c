import type { Caller } from '../../../platform/access/caller.js';
import { ApiError } from '../../../platform/errors/errors.js';
import type { Context } from '../../../platform/graph/index.js';
import { containerFor, type Grant } from '../../../platform/index/containers.js';
import { MAX_INDEXED_DEPTH } from '../../../platform/index/folder-paths.js';
import { termFields } from '../../../platform/index/issue-rows.js';
import { type ItemType, scopeToRead } from '../../../platform/index/items.js';
import type { RowFilter } from '../../../platform/index/list-filter.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { typeOfId } from '../../../platform/values/ids.js';
import type { IssueFilter } from '../issues/issue-filter.js';
import type { CatalogFilter } from './list-args.js';

/** Each list takes one of the two, so the other's conditions are never given. */
export type ListFilter = CatalogFilter & IssueFilter & Pick<RowFilter, 'parentId'>;

export interface ResolvedFilter {
  grant: Grant | null;
  rows: RowFilter;
  /** Sets of granted projects' containers; an item must be in one container of each. */
  projectSets: string[][];
  /** The sources that the filter lets through. */
  sources: SourceStatus[];
}

export const MAX_SEARCH_LENGTH = 500;
const MAX_IDS = 1000;
const MAX_METADATA_CONDITIONS = 20;
const contentConditions = [
  'kinds',
  'lifecycles',
  'inFolder',
  'underFolder',
  'extensions',
  'metadata',
  'isOutdated',
] as const;

/** Turns a caller's filter into conditions on the index, cut down to what the caller is granted. */
export async function resolveFilter(
  { catalog }: Context,
  type: ItemType,
  filter: ListFilter,
): Promise<ResolvedFilter> {
  const hasContent = type === 'Asset' || type === 'File';
  checkFilter(filter, hasContent);
  const scope = scopeToRead(type);
  const [grant, visible] = await Promise.all([catalog.grant(scope), catalog.sources(scope)]);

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
  if (filter.projectIds) projectSets.push(grantedOf(grant, type, filter.projectIds));
  if (filter.siteIds) {
    const links = await catalog.linksOf(filter.siteIds, scope);
    projectSets.push(
      grantedOf(
        grant,
        type,
        links.map((link) => link.project_id),
      ),
    );
  }
  const lifecycles = hasContent ? (filter.lifecycles ?? ['LIVE']) : null;
  const kinds = filter.statuses ?? filter.kinds;
  const extensions = filter.extensions?.map((it) => it.trim().replace(/^\./, '').toLowerCase());
  const rows: RowFilter = { ...filter, sources: names, kinds, lifecycles, extensions };
  if (grant && (filter.search || filter.isOutdated != null)) {
    rows.grantedProjectIds = [...grant.projectIds];
  }
  return { grant, projectSets, sources, rows };
}

/** Returns the only sites that totals may name, or null for all. */
export function sitesToGroupBy({ siteIds }: Caller, asked?: string[] | null): string[] | null {
  return asked?.filter((id) => siteIds?.includes(id) ?? true) ?? siteIds;
}

/** Returns the containers in which those of the projects that are granted keep a type of item. */
export function grantedOf(
  grant: Grant | null,
  type: ItemType,
  projectIds: Iterable<string>,
): string[] {
  const isGranted = (id: string): boolean =>
    grant?.projectIds.has(id) ?? typeOfId(id) === 'Project';
  return [...new Set(projectIds)].filter(isGranted).map((id) => containerFor(type, id));
}

function checkFilter(filter: ListFilter, hasContent: boolean): void {
  for (const name of contentConditions) {
    if (filter[name] != null && !hasContent)
      throw badFilter(name, 'applies to assets and files only');
  }
  for (const name of [
    'siteIds',
    'projectIds',
    'externalIds',
    'extensions',
    ...termFields,
  ] as const) {
    if ((filter[name]?.length ?? 0) > MAX_IDS) throw badFilter(name, `may hold at most ${MAX_IDS}`);
  }
  for (const name of ['inFolder', 'underFolder'] as const)
    checkPath(filter[name], `filter.${name}`);
  const metadata = filter.metadata ?? [];
  if (metadata.length > MAX_METADATA_CONDITIONS) {
    throw badFilter('metadata', `may hold at most ${MAX_METADATA_CONDITIONS}`);
  }
  if (metadata.flatMap(({ values }) => values).length > MAX_IDS) {
    throw badFilter('metadata', `may hold at most ${MAX_IDS} values in all`);
  }
  if ((filter.search?.length ?? 0) > MAX_SEARCH_LENGTH) {
    throw badFilter('search', `may have at most ${MAX_SEARCH_LENGTH} characters`);
  }
}

export function checkPath(path: readonly string[] | null | undefined, argument: string): void {
  if (!path || path.length <= MAX_INDEXED_DEPTH) return;
  throw new ApiError(
    'BAD_USER_INPUT',
    `"${argument}" may hold at most ${MAX_INDEXED_DEPTH} names.`,
  );
}

function badFilter(name: string, problem: string): ApiError {
  return new ApiError('BAD_USER_INPUT', `"filter.${name}" ${problem}.`);
}

// Lists the queries of the index benchmark. Each case is run with each key.
import type { Operation, Client } from './client.js';

export type Group =
  'page' | 'nested' | 'search' | 'usage' | 'folder' | 'facets' | 'worst' | 'broad';

export interface Case {
  group: Group;
  name: string;
  operation: Operation;
}

const PAGE = `query ($filter: CatalogFilter, $orderBy: Order, $after: String) {
  assets(first: 25, filter: $filter, orderBy: $orderBy, after: $after) {
    nodes { id name kind updatedAt } pageInfo { hasNextPage endCursor } } }`;
const COUNT = 'query ($filter: CatalogFilter) { assets(filter: $filter) { totalCount } }';
const USAGE = `query ($groupBy: [UsageGroup!]!, $filter: CatalogFilter) {
  usage(groupBy: $groupBy, filter: $filter) { site { name } project { name } vendor kind fileCount size } }`;
const NESTED =
  '{ projects(first: 50) { nodes { name files(first: 10) { nodes { id name size } } } } }';

const LAST_PAGE = `query ($orderBy: Order) { assets(last: 25, orderBy: $orderBy) {
  nodes { id name kind updatedAt } pageInfo { hasPreviousPage startCursor } } }`;
const FOLDER = `query ($id: ID!, $path: [String!], $filter: CatalogFilter) { project(id: $id) {
  folders(path: $path) { totalCount nodes { name path assetCount size hasFolders } }
  assets(first: 25, filter: $filter) {
    totalCount nodes { id name kind updatedAt } pageInfo { hasNextPage endCursor } } } }`;
const FACETS = `query ($filter: CatalogFilter) { assets(filter: $filter) {
  facets(by: [VENDOR, KIND, EXTENSION, PROJECT, METADATA]) { field name values { value count } } } }`;

const orders = ['NAME', 'CREATED_AT', 'UPDATED_AT', 'SIZE'];
const typicalSearches = ['0004711', 'kitchen duct', 'roof truss l3'];
/** Filters that match nearly everything, or nothing, leave an index little to narrow by. */
const hardFilters = {
  'a word in nine assets of ten': { search: 'approved' },
  'one letter': { search: 's' },
  'the digit that begins every number': { search: '0' },
  'a kind that none has': { kinds: ['AUDIO'] },
  'a rare kind and lifecycle': { kinds: ['VIDEO'], lifecycles: ['BINNED'] },
  'metadata that nine assets of ten have': { metadata: [{ name: 'Status', values: ['Approved'] }] },
  'an extension that none has': { extensions: ['dwg'] },
  'a folder that every project has': { underFolder: ['Design'] },
  'changed since 2017': { updatedAfter: '2017-01-01T00:00:00Z' },
  'changed since 2040': { updatedAfter: '2040-01-01T00:00:00Z' },
};

export async function casesFor(client: Client): Promise<Case[]> {
  const cases: Case[] = [];
  const add = (group: Group, name: string, query: string, variables?: object): void => {
    cases.push({ group, name, operation: { query, variables } });
  };
  for (const field of orders) {
    for (const direction of ['ASC', 'DESC']) {
      const orderBy = { field, direction };
      const after = await cursorOfLastPage(client, orderBy);
      add('page', `first by ${field} ${direction}`, PAGE, { orderBy });
      add('page', `last by ${field} ${direction}`, PAGE, { orderBy, after });
      add('page', `backward by ${field} ${direction}`, LAST_PAGE, { orderBy });
    }
  }
  add('nested', '10 files of 50 projects', NESTED);
  add('page', 'first changes', '{ changes(first: 25) { nodes { kind name } } }');
  add('page', 'last changes', '{ changes(last: 25) { nodes { kind name } } }');

  for (const search of typicalSearches) add('search', `"${search}"`, PAGE, { filter: { search } });
  for (const groupBy of [[], ['VENDOR', 'KIND'], ['SITE']]) {
    add('usage', `by [${groupBy.join(', ')}]`, USAGE, { groupBy });
  }

  const { siteId, projectId } = await largestSiteOf(client);
  for (const path of [[], ['Design'], ['Design', 'Level 3']]) {
    const variables = { id: projectId, path, filter: { inFolder: path } };
    add('folder', `in /${path.join('/')}`, FOLDER, variables);
  }
  const below = { id: projectId, path: ['Design'], filter: { underFolder: ['Design'] } };
  add('folder', 'under /Design', FOLDER, below);
  add('facets', 'the largest site', FACETS, { filter: { siteIds: [siteId] } });
  for (const search of typicalSearches)
    add('facets', `"${search}"`, FACETS, { filter: { search } });
  add('broad', 'facets of all that it sees', FACETS);

  add('worst', 'count of all', COUNT);
  add('worst', 'usage by project and kind', USAGE, { groupBy: ['PROJECT', 'KIND'] });
  add('worst', 'usage since 2017', USAGE, {
    groupBy: [],
    filter: hardFilters['changed since 2017'],
  });
  for (const [name, filter] of Object.entries(hardFilters)) {
    add('worst', `page, ${name}`, PAGE, { filter });
    add('worst', `oldest, ${name}`, PAGE, { filter, orderBy: { field: 'CREATED_AT' } });
    add('worst', `count, ${name}`, COUNT, { filter });
  }
  return cases;
}

/** Returns the site with the most files of those that a key sees, and one of its projects. */
async function largestSiteOf(client: Client): Promise<{ siteId: string; projectId: string }> {
  type Site = { id: string; projects: { nodes: { id: string }[] } };
  const { usage } = await client.data<{ usage: { site: Site; fileCount: number }[] }>({
    query:
      '{ usage(groupBy: [SITE]) { site { id projects(first: 1) { nodes { id } } } fileCount } }',
  });
  const { site } = usage.reduce((most, next) => (next.fileCount > most.fileCount ? next : most));
  return { siteId: site.id, projectId: site.projects.nodes[0].id };
}

/**
 * Builds the last page's cursor. Paging there would take 40,000 requests, so this puts the opposite
 * order's first position into this order's cursor.
 */
async function cursorOfLastPage(
  client: Client,
  orderBy: { field: string; direction: string },
): Promise<string> {
  const endOfFirstPage = async (direction: string): Promise<unknown[]> => {
    const { assets } = await client.data<{ assets: { pageInfo: { endCursor: string } } }>({
      query: PAGE,
      variables: { orderBy: { ...orderBy, direction } },
    });
    return JSON.parse(Buffer.from(assets.pageInfo.endCursor, 'base64url').toString()) as unknown[];
  };
  const [tag] = await endOfFirstPage(orderBy.direction);
  const [, position] = await endOfFirstPage(orderBy.direction === 'ASC' ? 'DESC' : 'ASC');
  return Buffer.from(JSON.stringify([tag, position])).toString('base64url');
}

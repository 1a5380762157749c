// A vendor whose listings a test supplies, put in the place of one source's adapter.
import { jest } from '@jest/globals';
import type { Gap, IssueListing, Listing } from '../../platform/index/listings.js';
import { derivedId } from '../../platform/values/ids.js';
import type { Client } from '../support/gateway.js';
import { useWorld } from '../support/world.js';

export const projectId = (key: string) => derivedId('Project', 'survey', key);
export const issueId = (key: string) => derivedId('Issue', 'survey', key);

export const project = (key: string): Listing => ({ type: 'Project', key, name: key, ref: null });

/** An issue's title is also its key. */
export function issue(projectKey: string, name: string, more: Partial<IssueListing> = {}): Listing {
  return {
    type: 'Issue',
    key: name,
    name,
    projectKey,
    status: 'OPEN',
    comments: [],
    ref: null,
    ...more,
  };
}

export function useTracker() {
  const world = useWorld({ only: ['survey'], buildings: [] });
  const source = () => world.gateway.gateway.platform.sources.get('survey');
  const tracker = {
    get admin() {
      return world.gateway;
    },
    get index() {
      return source().index;
    },
    /** Syncs once, with the vendor listing just these. `meanwhile` runs after it has read them. */
    async sync(listings: (Listing | Gap)[], meanwhile?: () => Promise<unknown>) {
      jest.spyOn(source().adapter, 'list').mockImplementationOnce(async function* () {
        await meanwhile?.();
        yield* listings;
      });
      const job = await world.gateway.sync('survey');
      expect(job.status).toBe('SUCCEEDED');
      return job.warnings.map(({ code }: any) => code) as string[];
    },
    /** Leaves just these in the index. The second sync confirms any mass deletion. */
    async reset(listings: Listing[]) {
      await tracker.sync(listings);
      await tracker.sync(listings);
    },
    async site(name: string, ...projectKeys: string[]): Promise<string> {
      const input = { name, projectIds: projectKeys.map(projectId) };
      return (await world.gateway.mutate('createSite', input, 'site { id }')).site.id;
    },
  };
  return tracker;
}

/** Pages through `issues`, and checks each page's `totalCount` against what the walk finds. */
export async function titlesIn(client: Client, args: object = {}): Promise<string[]> {
  const query = `query ($first: Int, $after: String, $filter: IssueFilter, $orderBy: Order) {
    issues(first: $first, after: $after, filter: $filter, orderBy: $orderBy) {
      totalCount nodes { title } pageInfo { hasNextPage endCursor } } }`;
  const titles: string[] = [];
  for (let after = ''; ;) {
    const page: any = (await client.data(query, { first: 250, ...args, ...(after && { after }) }))
      .issues;
    titles.push(...page.nodes.map(({ title }: any) => title));
    after = page.pageInfo.endCursor;
    if (page.pageInfo.hasNextPage) continue;
    expect(page.totalCount).toBe(titles.length);
    return titles;
  }
}

import type { Answer, Client } from '../support/gateway.js';
import { subscribe } from '../support/streams.js';
import { issue, issueId, project, projectId, titlesIn, useTracker } from './issue-tracker.js';

const tracker = useTracker();
const projects = ['ours', 'theirs', 'annex'].map(project);
const listings = [
  ...projects,
  issue('ours', 'Crack'),
  issue('theirs', 'Secret'),
  issue('annex', 'Damp'),
];
let siteId = '';
beforeAll(async () => {
  await tracker.reset(projects);
  siteId = await tracker.site('Ours', 'ours');
});

const keyWith = (scopes: string[], isLimited = true) =>
  tracker.admin.withNewKey(scopes, isLimited ? [siteId] : undefined);
const problemsIn = ({ errors = [] }: Answer) => errors.map(({ message }) => message);

async function feedOf(client: Client, after?: string) {
  const { changes } = await client.data(
    'query ($after: String) { changes(first: 250, after: $after) { nodes { kind nodeType name } pageInfo { endCursor } } }',
    { after },
  );
  const entries = changes.nodes.map((it: any) => `${it.kind} ${it.nodeType} ${it.name}`);
  return { entries, cursor: changes.pageInfo.endCursor as string };
}

describe.each([
  ['its site', true],
  ['all sites', false],
])('a key with READ alone for %s', (_, isLimited) => {
  it('is refused issues by name, and finds none by id', async () => {
    await tracker.reset(listings);
    const key = await keyWith(['READ'], isLimited);
    const answer = await key.query(
      `{ node(id: "${issueId('Crack')}") { id } site(id: "${siteId}") { issues { totalCount } } }`,
    );
    expect(answer.data).toEqual({ node: null, site: { issues: null } });
    expect(problemsIn(answer)).toEqual(['Site.issues needs the scope ISSUES_READ.']);
  });

  it('hears nothing of issues that come, change or go, and keeps its cursor', async () => {
    await tracker.reset(projects);
    const key = await keyWith(['READ'], isLimited);
    const before = await feedOf(key);
    const query = 'subscription ($after: String) { changed(after: $after) { node { name } } }';
    const live = subscribe(key, 'SSE', query, { after: before.cursor });

    await tracker.index.put(issue('ours', 'Stays'), issue('ours', 'Goes'));
    await tracker.index.remove('Issue', 'Goes');
    expect((await feedOf(key, before.cursor)).entries).toEqual([]);
    expect((await feedOf(key)).entries).toEqual(before.entries);

    await tracker.index.put({ ...project('ours'), name: 'Renamed' });
    expect((await live.next()).data.changed.node.name).toBe('Renamed');
    await live.close();
  });
});

describe('a key with ISSUES_READ', () => {
  beforeEach(() => tracker.reset(listings));

  it("lists and finds only its sites' issues, without READ too", async () => {
    for (const scopes of [['ISSUES_READ'], ['ISSUES_READ', 'READ']]) {
      const key = await keyWith(scopes);
      const ids = [issueId('Crack'), issueId('Secret'), projectId('ours')];
      const { nodes, issueCounts } = await key.data(
        'query ($ids: [ID!]!) { nodes(ids: $ids) { id } issueCounts(groupBy: [SITE, PROJECT]) { siteId projectId count } }',
        { ids },
      );
      expect(nodes).toEqual([
        { id: ids[0] },
        null,
        scopes.includes('READ') ? { id: ids[2] } : null,
      ]);
      expect(issueCounts).toEqual([{ siteId, projectId: ids[2], count: 1 }]);
      expect(await titlesIn(key)).toEqual(['Crack']);
      expect(await titlesIn(key, { filter: { siteIds: [siteId] } })).toEqual(['Crack']);
      expect(await titlesIn(key, { filter: { projectIds: [projectId('theirs')] } })).toEqual([]);
      expect(await titlesIn(key, { filter: { search: 'secret' } })).toEqual([]);
    }
    expect(await titlesIn(await keyWith(['ISSUES_READ'], false))).toEqual([
      'Crack',
      'Damp',
      'Secret',
    ]);
  });

  it.each([
    ['Issue.project', 'issues { nodes { project { id } } }'],
    ['Issue.scene', 'issues { nodes { scene { id } } }'],
    ['Issue.source', 'issues { nodes { source { id } } }'],
    ['IssueConnection.sources', 'issues { sources { id } }'],
    ['IssueCount.site', 'issueCounts(groupBy: [SITE]) { site { id } }'],
    ['IssueCount.project', 'issueCounts(groupBy: [PROJECT]) { project { id } }'],
  ])('is told that %s needs READ', async (field, selection) => {
    const key = await keyWith(['ISSUES_READ']);
    expect(problemsIn(await key.query(`{ ${selection} }`))).toEqual([
      `${field} needs the scope READ.`,
    ]);
  });

  it('follows its issues in the feed, and one that leaves its sites is deleted for it alone', async () => {
    const keys = [
      await keyWith(['ISSUES_READ', 'READ']),
      await keyWith(['ISSUES_READ']),
      await keyWith(['ISSUES_READ'], false),
    ];
    const cursors = await Promise.all(keys.map(async (key) => (await feedOf(key)).cursor));
    await tracker.index.put(issue('ours', 'New'));
    await tracker.index.put({ ...project('ours'), name: 'Renamed' });
    await tracker.index.put(issue('theirs', 'Crack'));
    await tracker.index.remove('Issue', 'Secret');

    expect(
      await Promise.all(keys.map(async (key, n) => (await feedOf(key, cursors[n])).entries)),
    ).toEqual([
      ['CREATED Issue New', 'UPDATED Project Renamed', 'DELETED Issue Crack'],
      ['CREATED Issue New', 'DELETED Issue Crack'],
      ['CREATED Issue New', 'UPDATED Issue Crack', 'DELETED Issue Secret'],
    ]);
  });

  it('is sent an issue as it is raised', async () => {
    const key = await keyWith(['ISSUES_READ']);
    const query =
      'subscription ($after: String) { changed(after: $after) { node { node { ... on Issue { title } } } } }';
    const live = subscribe(key, 'WebSocket', query, { after: (await feedOf(key)).cursor });
    await tracker.index.put(issue('theirs', 'Hidden'), issue('ours', 'Live'));
    expect((await live.next()).data.changed.node.node).toEqual({ title: 'Live' });
    await live.close();
  });

  it('must start the feed again when a project is linked or unlinked', async () => {
    const key = await keyWith(['ISSUES_READ']);
    const link = { siteId, projectIds: [projectId('annex')] };
    for (const [mutation, isSeen] of [
      ['linkToSite', true],
      ['unlinkFromSite', false],
    ] as const) {
      const { cursor } = await feedOf(key);
      await tracker.admin.mutate(mutation, link);
      await expect(feedOf(key, cursor)).rejects.toThrow('CURSOR_EXPIRED');
      expect((await feedOf(key)).entries.includes('CREATED Issue Damp')).toBe(isSeen);
    }
  });
});

describe('the feed of a caller', () => {
  const callerOf = (scopes: string[], siteIds: string[] | null) =>
    ({ id: 'someone', name: 'Someone', scopes, siteIds, expiresAt: null }) as never;
  const feedFor = (scopes: string[], siteIds: string[] | null = null) =>
    tracker.admin.gateway.platform.catalogFor(callerOf(scopes, siteIds)).changeFeed();

  it('continues a walk that was shown no issues only if it missed none', async () => {
    await tracker.reset(projects);
    const [without, withIssues] = [await feedFor(['READ']), await feedFor(['READ', 'ISSUES_READ'])];
    const start = await withIssues.state();
    await tracker.index.put(issue('ours', 'Missed'));
    const [first] = await (
      await feedFor(['ISSUES_READ'])
    ).read({ after: 0, until: start.head + 1, limit: 1 });

    expect(await withIssues.continues(without.visibility, first.seq - 1)).toBe(true);
    expect(await withIssues.continues(without.visibility, first.seq)).toBe(false);
    expect(await without.continues(withIssues.visibility, 0)).toBe(false);
  });

  it('tells which earlier changes it may still be told of, and in which of its projects', async () => {
    await tracker.reset([...listings, issue('ours', 'Gone'), issue('ours', 'Moved')]);
    await tracker.index.remove('Issue', 'Gone');
    await tracker.index.put(issue('theirs', 'Moved'));
    const ids = [projectId('ours'), ...['Crack', 'Gone', 'Moved', 'Damp'].map(issueId)];
    const seenBy = async (scopes: string[], siteIds: string[] | null) => {
      const seen = await (
        await feedFor(scopes, siteIds)
      ).stillSeen(ids.map((nodeId) => ({ nodeId })));
      return ids.map((id) => seen.find(({ nodeId }) => nodeId === id)?.projectIds.join());
    };
    const [ours, theirs, annex] = ['ours', 'theirs', 'annex'].map(projectId);
    const none = undefined;

    expect(await seenBy(['ADMIN'], null)).toEqual([ours, ours, ours, theirs, annex]);
    expect(await seenBy(['READ'], null)).toEqual([ours, none, none, none, none]);
    expect(await seenBy(['ISSUES_READ'], [siteId])).toEqual([none, ours, ours, ours, none]);
    expect(await seenBy(['READ', 'ISSUES_READ'], [])).toEqual(ids.map(() => none));
  });
});

import { jest } from '@jest/globals';
import { issue, issueId, project, projectId, titlesIn, useTracker } from './issue-tracker.js';

const day = (n: number) => `2026-03-0${n}T00:00:00.000Z`;
const replies = ['One', 'Two', 'Three'].map((text, n) => ({
  text,
  authorName: 'Ana',
  createdAt: day(n + 1),
}));

// prettier-ignore
const listings = [
  ...['mill', 'pier', 'shared', 'loose'].map(project),
  issue('mill', 'Crack', { number: 41, description: 'Über the lintel', labels: ['Structure'], assignees: ['Ana', 'Bo'],
    dueDate: '2026-03-01', elementGlobalIds: ['wall', 'slab'], createdAt: day(3), comments: replies }),
  issue('mill', 'duct', { number: 7, labels: ['MEP', 'Clash'], assignees: ['Ana', 'Ana'], dueDate: '2026-04-01',
    elementGlobalIds: ['slab'], createdAt: day(1), comments: replies.slice(2) }),
  issue('pier', 'Ëaves', { status: 'RESOLVED', assignees: ['Bo'], labels: ['Clash'], createdAt: day(2) }),
  issue('shared', 'Fence'),
  issue('loose', 'Gate', { status: 'NOTE' }),
];

const tracker = useTracker();
const sites = { mill: '', pier: '' };
beforeAll(async () => {
  await tracker.reset(listings);
  sites.mill = await tracker.site('Mill', 'mill', 'shared');
  sites.pier = await tracker.site('Pier', 'pier', 'shared');
});

async function statementsOf(work: () => Promise<unknown>) {
  const { read, scan } = tracker.admin.gateway.platform.db;
  const spies = [...new Set([read, scan])].map((db) =>
    jest.spyOn(db.getExecutor(), 'executeQuery'),
  );
  await work();
  const statements = spies.flatMap(({ mock }) => mock.calls.map(([{ sql }]) => sql));
  for (const spy of spies) spy.mockRestore();
  return statements;
}

describe('a list of issues', () => {
  it.each([
    [{ search: 'CRA' }, ['Crack']],
    [{ search: 'uber lintel' }, ['Crack']],
    [{ search: 'clash' }, ['duct', 'Ëaves']],
    [{ search: '#41' }, ['Crack']],
    [{ search: 'ana' }, []],
    [{ statuses: ['RESOLVED', 'NOTE'] }, ['Ëaves', 'Gate']],
    [{ statuses: [] }, []],
    [{ assignees: ['Ana', 'Bo'] }, ['Crack', 'duct', 'Ëaves']],
    [{ assignees: ['An', 'MEP', "' or 1 = 1 --", '\0'] }, []],
    [{ assignees: [] }, []],
    [{ labels: ['MEP', 'Clash'] }, ['duct', 'Ëaves']],
    [{ dueBefore: '2026-04-01' }, ['Crack']],
    [{ dueBefore: '2026-04-02' }, ['Crack', 'duct']],
    [{ elementGlobalIds: ['wall', 'slab'] }, ['Crack', 'duct']],
    [{ elementGlobalIds: ['WALL'] }, []],
    [{ projectIds: [projectId('pier'), projectId('loose')] }, ['Ëaves', 'Gate']],
    [
      { search: 'clash', assignees: ['Ana'], dueBefore: '2027-01-01', statuses: ['OPEN'] },
      ['duct'],
    ],
    [{ labels: null, search: null }, ['Crack', 'duct', 'Ëaves', 'Fence', 'Gate']],
  ])('under %j holds %j, and is counted alike', async (filter, titles) => {
    expect(await titlesIn(tracker.admin, { filter, first: 2 })).toEqual(titles);
    const query =
      'query ($filter: IssueFilter) { issueCounts(groupBy: [], filter: $filter) { count } }';
    expect(await tracker.admin.data(query, { filter })).toEqual({
      issueCounts: [{ count: titles.length }],
    });
  });

  it('is the same when a filter matches too many to sort', async () => {
    const { dialect } = tracker.admin.gateway.platform.db;
    const few = jest.replaceProperty(dialect, 'fewKeys', 1);
    const filter = { assignees: ['Bo', 'Ana'], dueBefore: '2028-01-01' };
    const found = [
      await titlesIn(tracker.admin, { filter, first: 1 }),
      await titlesIn(tracker.admin, { filter: { ...filter, siteIds: [sites.mill] }, first: 1 }),
    ];
    const { sites: nested } = await tracker.admin.data(`{ sites { nodes {
      issues(first: 1, filter: { assignees: ["Ana", "Bo"] }) { nodes { title } } } } }`);
    few.restore();
    expect(nested.nodes.map(({ issues }: any) => issues.nodes)).toEqual([
      [{ title: 'Crack' }],
      [{ title: 'Ëaves' }],
    ]);
    expect(found).toEqual([
      ['Crack', 'duct'],
      ['Crack', 'duct'],
    ]);
  });

  it('is ordered by a time, with the issues that have none last', async () => {
    const orderBy = { field: 'CREATED_AT', direction: 'DESC' };
    const titles = await titlesIn(tracker.admin, { orderBy, first: 2 });
    expect([titles.slice(0, 3), titles.slice(3).sort()]).toEqual([
      ['Crack', 'Ëaves', 'duct'],
      ['Fence', 'Gate'],
    ]);
  });

  it('belongs to a site and to a project too', async () => {
    const list = '{ totalCount nodes { title } sources { name } }';
    const { site, project } = await tracker.admin.data(`{
      site(id: "${sites.pier}") { issues ${list} }
      project(id: "${projectId('mill')}") { issues(filter: { assignees: ["Bo"] }) ${list} } }`);
    const sources = [{ name: 'survey' }];
    expect(site.issues).toEqual({
      totalCount: 2,
      nodes: [{ title: 'Ëaves' }, { title: 'Fence' }],
      sources,
    });
    expect(project.issues).toEqual({ totalCount: 1, nodes: [{ title: 'Crack' }], sources });
  });

  it("refuses another list's cursor, and a filter that is too long", async () => {
    const { projects } = await tracker.admin.data(
      '{ projects(first: 1) { pageInfo { endCursor } } }',
    );
    const problemOf = async (args: object) =>
      (await titlesIn(tracker.admin, args).catch(String)) as string;
    expect(await problemOf({ after: projects.pageInfo.endCursor })).toContain('another list');
    expect(await problemOf({ filter: { labels: Array(1001).fill('x') } })).toMatch(
      /filter.labels.* at most 1000/,
    );
  });

  it('adds nothing to usage, or to the other lists', async () => {
    const data = await tracker.admin.data(`{ usage(groupBy: [SITE, PROJECT]) { fileCount }
      assets(filter: { search: "crack" }) { totalCount } scenes { totalCount } }`);
    expect(data).toEqual({ usage: [], assets: { totalCount: 0 }, scenes: { totalCount: 0 } });
  });
});

describe("an issue's comments", () => {
  const query = `query ($id: ID!, $after: String) { issue(id: $id) { comments(first: 2, after: $after) {
    totalCount nodes { text authorName createdAt } pageInfo { hasNextPage endCursor } } } }`;

  it('are paged, oldest first, by cursors of their own', async () => {
    const id = issueId('Crack');
    const first = (await tracker.admin.data(query, { id })).issue.comments;
    const after = first.pageInfo.endCursor;
    const second = (await tracker.admin.data(query, { id, after })).issue.comments;

    expect(first).toMatchObject({
      totalCount: 3,
      nodes: replies.slice(0, 2),
      pageInfo: { hasNextPage: true },
    });
    expect(second).toMatchObject({ nodes: replies.slice(2), pageInfo: { hasNextPage: false } });
    const { errors } = await tracker.admin.query(query, { id: issueId('duct'), after });
    expect(errors?.[0].extensions.code).toBe('BAD_USER_INPUT');
  });

  it('are read with one statement for a whole page of issues', async () => {
    let nodes: any[] = [];
    const statements = await statementsOf(async () => {
      ({ nodes } = (
        await tracker.admin.data('{ issues { nodes { comments { nodes { text } } } } }')
      ).issues);
    });
    expect(nodes.map(({ comments }) => comments.nodes.length)).toEqual([3, 1, 0, 0, 0]);
    expect(statements.filter((sql) => sql.includes('issue_comments'))).toHaveLength(1);
  });
});

describe('issueCounts', () => {
  /** Writes each group as its named parts and its count, and sorts them. */
  async function countsOf(
    groupBy: string[],
    filter = {},
    client = tracker.admin.as(tracker.admin.key),
  ) {
    const { issueCounts } = await client.data(
      `query ($groupBy: [IssueGroup!]!, $filter: IssueFilter) { issueCounts(groupBy: $groupBy, filter: $filter) {
        site { name } project { name } status assignee count } }`,
      { groupBy, filter },
    );
    const counts = issueCounts.map(({ count }: any) => count);
    expect(counts).toEqual(counts.toSorted((a: number, b: number) => b - a));
    return issueCounts
      .map((it: any) =>
        [it.site?.name, it.project?.name, it.status, it.assignee, it.count]
          .filter(Boolean)
          .join(' '),
      )
      .sort();
  }

  it.each([
    [
      ['STATUS', 'STATUS'],
      ['NOTE 1', 'OPEN 3', 'RESOLVED 1'],
    ],
    [['PROJECT'], ['loose 1', 'mill 2', 'pier 1', 'shared 1']],
    [['SITE'], ['1', 'Mill 3', 'Pier 2']],
    [['ASSIGNEE'], ['2', 'Ana 2', 'Bo 2']],
    [
      ['SITE', 'ASSIGNEE'],
      ['1', 'Mill 1', 'Mill Ana 2', 'Mill Bo 1', 'Pier 1', 'Pier Bo 1'],
    ],
  ])('by %j gives %j', async (groupBy, expected) => {
    expect(await countsOf(groupBy)).toEqual(expected);
  });

  it('counts an issue that two of the sites asked for share once, unless it groups by site', async () => {
    const filter = { siteIds: [sites.mill, sites.pier], statuses: ['OPEN'] };
    expect(await countsOf([], filter)).toEqual(['3']);
    expect(await countsOf(['SITE'], filter)).toEqual(['Mill 3', 'Pier 1']);
    expect(await countsOf(['SITE'], { siteIds: [sites.pier] })).toEqual(['Pier 2']);
  });

  it('groups what a filter finds', async () => {
    const all = ['SITE', 'PROJECT', 'STATUS', 'ASSIGNEE'];
    expect(await countsOf(all, { labels: ['Clash'] })).toEqual([
      'Mill mill OPEN Ana 1',
      'Pier pier RESOLVED Bo 1',
    ]);
    expect(await countsOf(['STATUS'], { search: 'clash' })).toEqual(['OPEN 1', 'RESOLVED 1']);
  });

  it("names no site but the key's, even for a project that is in another too", async () => {
    const key = await tracker.admin.withNewKey(['READ', 'ISSUES_READ'], [sites.pier]);
    expect(await countsOf(['SITE', 'PROJECT'], {}, key)).toEqual(['Pier pier 1', 'Pier shared 1']);
    expect(await countsOf(['SITE'], { siteIds: [sites.mill] }, key)).toEqual([]);
    expect(await countsOf([], {}, key)).toEqual(['2']);
  });

  it('gives open issues by site and assignee over 50 sites, cheaply and in a few statements', async () => {
    const keys = Array.from({ length: 50 }, (_, n) => `plot ${n}`);
    const issuesOf = (key: string) =>
      ['Ana', 'Ana', 'Bo'].map((name, n) => issue(key, `${key}/${n}`, { assignees: [name] }));
    await tracker.index.put(...keys.map(project), ...keys.flatMap(issuesOf));
    const siteIds = [];
    for (const key of keys) siteIds.push(await tracker.site(key, key));
    const key = await tracker.admin.withNewKey(['READ', 'ISSUES_READ'], siteIds);

    let answer: any;
    const statements = await statementsOf(async () => {
      const response =
        await key.post(`{ issueCounts(groupBy: [SITE, ASSIGNEE], filter: { statuses: [OPEN] }) {
        site { name } assignee count } }`);
      answer = await response.json();
    });
    await tracker.index.remove('Project', ...keys);

    const rows = answer.data.issueCounts.map(
      (it: any) => `${it.site.name} ${it.assignee} ${it.count}`,
    );
    expect(rows.sort()).toEqual(keys.flatMap((name) => [`${name} Ana 2`, `${name} Bo 1`]).sort());
    expect(answer.extensions.cost).toMatchObject({ requested: 32, actual: 226 });
    expect(statements.filter((sql) => /rollup|items|site/.test(sql)).length).toBeLessThanOrEqual(5);
  });
});

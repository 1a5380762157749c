import type { Gap, Listing } from '../../platform/index/listings.js';
import { issue, issueId, project, projectId, titlesIn, useTracker } from './issue-tracker.js';

describe('a sync of issues', () => {
  const tracker = useTracker();
  const projects = ['a', 'b', 'c', 'd', 'e', 'f'].map(project);
  const many = (key: string, length: number) =>
    Array.from({ length }, (_, n) => issue(key, `${key}${n}`));
  const gap = (more: Partial<Gap>): Gap => ({
    type: 'Gap',
    of: 'Issue',
    reason: 'Unreadable.',
    ...more,
  });
  const titles = (filter = {}) => titlesIn(tracker.admin, { filter });
  const totals = async () => {
    const data = await tracker.admin.data('{ projects { totalCount } issues { totalCount } }');
    return [data.projects.totalCount, data.issues.totalCount];
  };

  it('follows an edit into filters, counts and comments, and reports a new comment as a change', async () => {
    await tracker.reset([
      ...projects,
      issue('a', 'Leak', { labels: ['Roof'], assignees: ['Ana'], comments: [{ text: 'Old' }] }),
    ]);
    const edited = (text: string): Listing[] => [
      ...projects,
      issue('b', 'Leak', {
        status: 'RESOLVED',
        labels: ['Wall'],
        assignees: ['Bo'],
        comments: [{ text }],
      }),
    ];
    await tracker.sync(edited('New'));
    expect([
      await titles({ labels: ['Roof'] }),
      await titles({ search: 'roof' }),
      await titles({ labels: ['Wall'] }),
    ]).toEqual([[], [], ['Leak']]);
    const { issueCounts, changes } = await tracker.admin
      .data(`{ changes(last: 0) { pageInfo { endCursor } }
      issueCounts(groupBy: [PROJECT, STATUS, ASSIGNEE]) { projectId status assignee count } }`);
    expect(issueCounts).toEqual([
      { projectId: projectId('b'), status: 'RESOLVED', assignee: 'Bo', count: 1 },
    ]);

    const since = `{ changes(after: "${changes.pageInfo.endCursor}") { nodes { kind node { ... on Issue { comments { nodes { text } } } } } } }`;
    await tracker.sync(edited('New'));
    expect((await tracker.admin.data(since)).changes.nodes).toEqual([]);
    await tracker.sync(edited('Newer'));
    expect((await tracker.admin.data(since)).changes.nodes).toEqual([
      { kind: 'UPDATED', node: { comments: { nodes: [{ text: 'Newer' }] } } },
    ]);
  });

  it('takes any text, and marks where it cut one', async () => {
    const long = '漢字😀'.repeat(30_000);
    const odd = {
      description: long,
      comments: [{ text: long }, { text: 'a\0b' }],
      labels: [long, 'x\0', 'x\ud800'],
    };
    await tracker.reset([...projects, issue('a', 'Odd', odd)]);
    const found = (
      await tracker.admin.data(
        `{ issue(id: "${issueId('Odd')}") { description labels comments { nodes { text } } } }`,
      )
    ).issue;

    const start = (length: number) => [...long].slice(0, length).join('');
    expect(found).toEqual({
      description: `${start(65_536)}…`,
      labels: [start(500), 'x\ufffd'],
      comments: { nodes: [{ text: `${start(65_536)}…` }, { text: 'a\0b' }] },
    });
    expect(await titles({ labels: [found.labels[0]] })).toEqual(['Odd']);
  });

  it.each([
    [{ key: 'a0' }, ['a0']],
    [{ projectKey: 'a' }, ['a0', 'a1']],
    [{}, ['a0', 'a1', 'b0']],
    [{ of: 'Project', key: 'b' }, ['b0']],
    [{ of: 'Asset', projectKey: 'a' }, []],
  ] as const)('keeps, for the gap %j, only %j', async (place, kept) => {
    await tracker.reset([...projects, ...many('a', 2), ...many('b', 1)]);
    await tracker.sync([...projects, gap(place)]);
    expect(await titles()).toEqual(kept);
  });

  it('doubts the loss of many issues until it is confirmed', async () => {
    await tracker.reset([...projects, ...many('a', 30)]);
    expect([await tracker.sync(projects), await totals()]).toEqual([
      ['DELETIONS_DOUBTED'],
      [6, 30],
    ]);
    expect([await tracker.sync(projects), await totals()]).toEqual([[], [6, 0]]);
  });

  it('doubts the loss of projects among any number of issues, and keeps theirs as long', async () => {
    await tracker.reset([...projects, ...many('a', 100), ...many('f', 1)]);
    const fewer = [...projects.slice(0, 4), ...many('a', 100)];
    expect([await tracker.sync(fewer), await totals()]).toEqual([['DELETIONS_DOUBTED'], [6, 101]]);
    expect([await tracker.sync(fewer), await totals()]).toEqual([[], [4, 100]]);
  });

  it("removes a project's issues with it, however many, and whatever gap covers them", async () => {
    const { read } = tracker.admin.gateway.platform.db;
    const noted = issue('f', 'Noted', { labels: ['Roof'], comments: [{ text: 'Seen' }] });
    for (const gaps of [[], [gap({})]]) {
      await tracker.reset([...projects, ...many('f', 30), noted]);
      await tracker.sync([...projects.slice(0, 5), ...gaps]);
      expect(await totals()).toEqual([5, 0]);
    }
    for (const table of ['issue_terms', 'issue_comments'] as const) {
      expect(await read.selectFrom(table).selectAll().execute()).toEqual([]);
    }
  });

  it('undoes nothing that was written while it read', async () => {
    const before = [...projects, issue('a', 'Edited'), issue('b', 'In a deleted project')];
    await tracker.reset(before);
    await tracker.sync(before, async () => {
      await tracker.index.put(issue('a', 'Edited', { status: 'RESOLVED' }), issue('a', 'Raised'));
      await tracker.index.remove('Project', 'b');
    });
    expect([await titles(), await titles({ statuses: ['RESOLVED'] })]).toEqual([
      ['Edited', 'Raised'],
      ['Edited'],
    ]);
  });
});

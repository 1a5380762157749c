import { type Client, eventually } from '../support/gateway.js';
import { createSite, idOf, useWorld, walk } from '../support/world.js';

const PROJECT = 'Harbour Point - As-built survey';
const scopes = ['READ', 'ISSUES_READ', 'ISSUES_WRITE'];
const whole = `issue { id externalId title description status priority dueDate labels assignees
  position elementGlobalIds scene { id } comments { nodes { text authorName } } }`;

const world = useWorld({ only: ['survey', 'ar'] });
let [projectId, siteId] = ['', ''];
let builder: Client & { id: string };
let inspector: typeof builder;

async function keyNamed(name: string) {
  const input = { name, scopes, siteIds: [siteId] };
  const made = await world.gateway.mutate('createApiKey', input, 'secret apiKey { id }');
  return Object.assign(world.gateway.as(made.secret), { id: made.apiKey.id as string });
}

beforeAll(async () => {
  projectId = await idOf(world.gateway, 'projects', PROJECT);
  siteId = await createSite(world.gateway, 'Harbour', [PROJECT]);
  [builder, inspector] = [await keyNamed('Build <Co>'), await keyNamed('Inspector')];
});

const cintoo = () => world.sandbox.cintoo;
const annotations = () => cintoo().state.projects[0].annotations;
const recordOf = ({ externalId }: any) => annotations().find(({ id }) => id === externalId)!;
const leak = (more = {}) => ({ projectId, title: 'Leak', position: [1.5, 2, -3.25], ...more });
const signature = (deed: string, name: string, { id }: typeof builder) =>
  `<p><em>${deed} through Sitegraph by ${name} (${id})</em></p>`;

async function write(mutation: string, input: object, client: Client = builder) {
  const { issue, userErrors } = await client.mutate(mutation, input, whole);
  expect(userErrors).toEqual([]);
  return issue;
}

async function refusal(mutation: string, input: object, client: Client = builder) {
  const { issue, userErrors } = await client.mutate(mutation, input, whole);
  expect(issue).toBeNull();
  return userErrors.map(({ code, field }: any) => `${code} ${field}`).join();
}

describe('createIssue', () => {
  it('raises an issue that lists, changes and the audit log show at once, and a sync leaves', async () => {
    const scene = { id: await idOf(builder, 'scenes', 'Lobby') };
    const fields = { priority: 8, dueDate: '2027-03-01', labels: ['Wet'], elementGlobalIds: ['a'] };
    const issue = await write('createIssue', leak({ ...fields, sceneId: scene.id }));
    const latest = `{ changes(last: 1) { edges { cursor node { kind nodeId } } }
      issues(filter: { labels: ["Wet"] }) { nodes { id } } }`;
    const seen = await builder.data(latest);
    const { auditLog } = await world.gateway.data(
      '{ auditLog(first: 1) { nodes { operation callerId resultIds } } }',
    );

    expect(issue).toMatchObject({ ...fields, scene, status: 'OPEN', description: null });
    expect(issue.position).toEqual([1.5, 2, -3.25]);
    expect(recordOf(issue).fields.position).toEqual({ x: 1.5, y: 3.25, z: 2 });
    expect(seen.issues.nodes).toEqual([{ id: issue.id }]);
    expect(seen.changes.edges[0].node).toEqual({ kind: 'CREATED', nodeId: issue.id });
    expect(auditLog.nodes).toEqual([
      { operation: 'createIssue', callerId: builder.id, resultIds: [issue.id] },
    ]);
    await world.gateway.sync('survey');
    expect(await builder.data(latest)).toEqual(seen);
  });

  it('sends text as text, with the name and id of its key', async () => {
    const description = '<img src=x> &amp;\n\n  "two"';
    const issue = await write('createIssue', leak({ description }));

    expect(issue.description).toBe(description);
    expect(recordOf(issue).fields.description).toBe(
      '<p>&lt;img src=x&gt; &amp;amp;<br><br>  &quot;two&quot;</p>' +
        signature('Raised', 'Build &lt;Co&gt;', builder),
    );
  });

  it.each([
    ['title', { title: ' ' }],
    ['title', { title: 'x'.repeat(256) }],
    ['description', { description: 'x'.repeat(10_001) }],
    ['description', { description: 'a\0b' }],
    ['position', { position: [1, 2] }],
    ['priority', { priority: 3 }],
    ['labels', { labels: Array.from({ length: 101 }, String) }],
    ['elementGlobalIds,0', { elementGlobalIds: [''] }],
    ['idempotencyKey', { idempotencyKey: '' }],
  ])('refuses a bad %s before any call', async (field, more) => {
    const calls = cintoo().requests.total;
    expect(await refusal('createIssue', leak(more))).toBe(`INVALID_INPUT ${field}`);
    expect(cintoo().requests.total).toBe(calls);
  });

  it("refuses another project's scene, and a project whose vendor has no issues", async () => {
    const { gateway } = world;
    const sceneId = await idOf(gateway, 'scenes', 'Loft 1', { sources: ['survey'] });
    const [rex] = await walk(gateway, 'projects', { filter: { sources: ['ar'] } });
    const all = await walk(gateway, 'projects', {}, 'capabilities source { name }');

    expect(await refusal('createIssue', leak({ sceneId }), gateway)).toBe('INVALID_INPUT sceneId');
    expect(await refusal('createIssue', leak({ projectId: rex.id }), gateway)).toBe(
      'NOT_SUPPORTED projectId',
    );
    for (const { capabilities, source } of all)
      expect(capabilities.includes('WRITE_ISSUES')).toBe(source.name === 'survey');
  });

  it.each(['READ', 'ISSUES_READ'])('says that it also needs %s', async (missing) => {
    const others = scopes.filter((scope) => scope !== missing);
    const key = await world.gateway.withNewKey(others, [siteId]);
    await expect(key.mutate('createIssue', leak())).rejects.toThrow(
      new RegExp(`createIssue needs the scope ${missing}\\.[^]*FORBIDDEN`),
    );
  });
});

describe('updateIssue', () => {
  it("keeps all that it does not name, from Cintoo's present record", async () => {
    const [record] = annotations();
    const { issues } = await builder.data(
      '{ issues(filter: { search: "duct" }) { nodes { id } } }',
    );
    Object.assign(record.fields, { title: 'Renamed at Cintoo', scanId: 'scan-7' });
    const before = structuredClone(record.fields);
    const { blobName } = record.attachments[0];
    const issue = await write('updateIssue', { id: issues.nodes[0].id, status: 'RESOLVED' });

    expect(record.fields).toEqual({
      ...before,
      annotationType: 'Resolved',
      description: before.description + signature('Resolved', 'Build &lt;Co&gt;', builder),
    });
    expect(record.attachments).toMatchObject([{ blobName }]);
    expect(issue).toMatchObject({
      title: 'Renamed at Cintoo',
      description: 'The supply duct runs 80 mm above its modelled height.',
      assignees: ['Demo Project Manager'],
      comments: { nodes: [{ authorName: 'Demo Project Manager' }] },
    });
  });

  it('clears with null, but not a title or a status', async () => {
    const fields = { description: 'Drips', priority: 0, dueDate: '2027-03-01', labels: ['A'] };
    const { id } = await write('createIssue', leak(fields));
    const nulls = { description: null, priority: null, dueDate: null, labels: null };

    expect(await write('updateIssue', { id, title: 'Flood' })).toMatchObject(fields);
    expect(await write('updateIssue', { id, ...nulls })).toMatchObject({ ...nulls, labels: [] });
    expect(await refusal('updateIssue', { id, title: null })).toBe('INVALID_INPUT title');
    expect(await refusal('updateIssue', { id, status: null })).toBe('INVALID_INPUT status');
    expect(await refusal('updateIssue', { id, priority: 2 })).toBe('INVALID_INPUT priority');
  });

  it('records each key once for each kind of change, and nothing for no change', async () => {
    const issue = await write('createIssue', leak({ description: 'One' }));
    const { id } = issue;
    for (const description of ['Two', null, 'Three'])
      await write('updateIssue', { id, description }, inspector);
    await write('updateIssue', { id, status: 'RESOLVED' });
    await write('updateIssue', { id, status: 'OPEN' }, inspector);
    await write('updateIssue', { id, status: 'OPEN', description: 'Three', labels: [] });

    expect(recordOf(issue).fields.description).toBe(
      '<p>Three</p>' +
        signature('Raised', 'Build &lt;Co&gt;', builder) +
        signature('Edited', 'Inspector', inspector) +
        signature('Resolved', 'Build &lt;Co&gt;', builder) +
        signature('Reopened', 'Inspector', inspector),
    );
  });

  it('loses none of several changes at once', async () => {
    const { id } = await write('createIssue', leak());
    await Promise.all([
      write('updateIssue', { id, priority: 5 }),
      write('addIssueComment', { id, text: 'Seen' }),
      write('updateIssue', { id, labels: ['B'] }, inspector),
    ]);

    const { issue } = await builder.data(
      `{ issue(id: "${id}") { priority labels comments { totalCount } } }`,
    );
    expect(issue).toEqual({ priority: 5, labels: ['B'], comments: { totalCount: 1 } });
  });
});

describe('addIssueComment', () => {
  it("names its key, whoever the text claims to be from, and gives no key's address", async () => {
    const { id } = await write('createIssue', leak());
    const forged = signature('Written', 'Inspector', inspector);
    const texts = [forged, `Fine.\n${forged.replace(/<.*?>/g, '')}`];
    for (const text of texts) await write('addIssueComment', { id, text });
    await world.gateway.sync('survey');
    const jo = await keyNamed('Jo jo@example.com');

    expect((await write('addIssueComment', { id, text: 'Hi' }, jo)).comments.nodes).toEqual([
      ...texts.map((text) => ({ text, authorName: 'Build <Co>' })),
      { text: 'Hi', authorName: 'Jo' },
    ]);
    expect(await refusal('addIssueComment', { id, text: ' \n' })).toBe('INVALID_INPUT text');
  });
});

it.each([
  ['updateIssue', { status: 'OPEN' }],
  ['updateIssue', {}],
  ['addIssueComment', { text: 'Hello' }],
])('%s %j does not reach a note that has turned private since the sync', async (name, more) => {
  const issue = await write('createIssue', leak());
  recordOf(issue).fields.annotationType = 'Private note';
  cintoo().requests.clear();

  expect(await refusal(name, { id: issue.id, ...more })).toBe('NOT_FOUND id');
  expect(cintoo().requests.list()).toMatchObject([{ method: 'GET' }]);
  expect(await builder.data(`{ issue(id: "${issue.id}") { id } }`)).toEqual({ issue: null });
});

describe.each(['createIssue', 'addIssueComment'])('an idempotency key of %s', (mutation) => {
  const post = { method: 'POST', path: '*/annotations*' };
  const textField = mutation === 'createIssue' ? 'title' : 'text';
  const count = () => annotations().flatMap((each) => [each, ...each.comments]).length;
  let serial = 0;
  let input: Record<string, unknown>;
  let before = 0;
  beforeEach(async () => {
    const { id } = await write('createIssue', leak());
    const fields = mutation === 'createIssue' ? leak() : { id, text: 'Seen' };
    input = { ...fields, idempotencyKey: `${mutation} ${serial++}` };
    before = count();
  });

  it('makes one of two at once and one more after a restart, for each caller', async () => {
    const [first, second] = await Promise.all([write(mutation, input), write(mutation, input)]);
    await world.gateway.restart();
    expect([second, await write(mutation, input), count()]).toEqual([first, first, before + 1]);

    expect(await refusal(mutation, { ...input, [textField]: 'Other' })).toBe(
      'IDEMPOTENCY_KEY_REUSED idempotencyKey',
    );
    await write(mutation, input, inspector);
    expect(count()).toBe(before + 2);
  });

  it('finds what Cintoo made when its answer is lost', async () => {
    cintoo().switches.fail({ ...post, when: 'after', status: 'reset' });
    expect([await write(mutation, input), count()]).toEqual([
      await write(mutation, input),
      before + 1,
    ]);
  });

  it('finds it in a later process, if the first never learnt of it', async () => {
    const hold = cintoo().switches.hold({ ...post, when: 'after' });
    cintoo().switches.fail({ ...post, when: 'after', status: 'reset' });
    const first = builder.mutate(mutation, input);
    await hold.reached;
    cintoo().switches.outage({ status: 403 });
    hold.release();
    await expect(first).rejects.toThrow('SOURCE_UNAVAILABLE');
    cintoo().switches.reset();
    await world.gateway.restart();
    const issue = await write(mutation, input);

    expect(count()).toBe(before + 1);
    expect(issue.comments.nodes).toHaveLength(mutation === 'createIssue' ? 0 : 1);
  });

  it('waits for a write that lands late, and does not send it again', async () => {
    cintoo().switches.fail({ ...post, status: 504 });
    cintoo().requests.clear();
    await expect(builder.mutate(mutation, input)).rejects.toThrow('SOURCE_UNAVAILABLE');
    const [{ path, body }] = cintoo().requests.list(post);
    cintoo().requests.clear();
    const retry = write(mutation, input);
    await eventually(() => cintoo().requests.list().length > 2);
    const { access_token: token } = cintoo().state.tokens.issue(cintoo().state.account.owner);
    await fetch(cintoo().source.baseUrl + path, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    await retry;

    expect(count()).toBe(before + 1);
  });

  it('is free again after a refusal, and tries again after a failure', async () => {
    cintoo().switches.fail({ ...post, status: 403 });
    expect(await refusal(mutation, { ...input, [textField]: 'Other' })).toMatch('VENDOR_FORBIDDEN');
    cintoo().switches.fail({ ...post, status: 500 });
    await expect(builder.mutate(mutation, input)).rejects.toThrow('SOURCE_UNAVAILABLE');
    await write(mutation, input);

    expect(count()).toBe(before + 1);
  });

  it('does not show an issue that has since turned private', async () => {
    recordOf(await write(mutation, input)).fields.annotationType = 'Private note';
    await world.gateway.sync('survey');

    expect([await refusal(mutation, input), count()]).toEqual(['NOT_FOUND null', before + 1]);
  });
});

it('forgets idempotency keys with the jobs', async () => {
  const input = leak({ idempotencyKey: 'old' });
  const first = await write('createIssue', input);
  const config = { sources: { survey: cintoo().source }, retention: { jobs: '1ms' } };
  await world.gateway.restart({ config });
  await eventually(() => world.gateway.logs.some((line) => line.includes('"idempotencyKeys"')));

  expect((await write('createIssue', input)).id).not.toBe(first.id);
});

import type { Answer } from '../support/gateway.js';
import { useWorld } from '../support/world.js';

type Vendor = 'cintoo' | 'rex' | 'dash' | 'shapespark';
const sources = { cintoo: 'survey', rex: 'ar', dash: 'brand', shapespark: 'tours' };
const SECRET = 'hunter2';

describe('a record that cannot be read', () => {
  const world = useWorld();
  const clearCache = () => world.gateway.gateway.platform.cache.clear();
  beforeEach(clearCache);

  /** Garbles one field of one record in every reply from a path, the first unless another is picked. */
  async function garble(
    vendor: Vendor,
    path: string,
    field: string,
    pick = (list: any[]) => list[0],
  ) {
    const change = (reply: any) => {
      const list = Array.isArray(reply)
        ? reply
        : (reply.results ?? Object.values(reply._embedded)[0]);
      const record = pick(list);
      if (record) (record.result ?? record)[field] = { token: SECRET };
      return reply;
    };
    await clearCache();
    world.sandbox[vendor].switches.changeShape({ path, change, times: Infinity });
  }

  function expectReport({ errors }: Answer, vendor: Vendor, field: string) {
    expect(errors).toMatchObject([
      {
        message: expect.stringMatching(`answered (GET|POST) /\\S+ with a record .*${field}: `),
        extensions: { code: 'SOURCE_BAD_RESPONSE', source: sources[vendor] },
      },
    ]);
    expect(JSON.stringify(errors)).not.toContain(SECRET);
  }

  /** The query for a chain of fields, and the way to what the last one gives. */
  function chain(fields: string, selection: string) {
    const names = fields.split(' ');
    const query = `{ ${names.join(' { ')} { ${selection} ${'} '.repeat(names.length)} }`;
    const valueIn = (data: any) =>
      names.reduce((at, name) => [at[name.split('(')[0]]].flat()[0], data);
    return { query, valueIn };
  }
  const project = 'cintoo account projects(first:1) nodes';

  it.each<[string, string, string]>([
    ['cintoo account users', '*/users', 'id'],
    ['cintoo account groups', '*/groups', 'name'],
    ['cintoo account projects', '*/projects', 'name'],
    [`${project} members`, '*/members', 'id'],
    [`${project} workzones`, '*/workzones', 'name'],
    [`${project} files`, '*/files', 'name'],
    [`${project} annotations`, '*/annotations', 'title'],
    [`${project} tagLists`, '*/tag-lists', 'name'],
    ['rex projects', '*/projects/search/*', 'name'],
    ['rex projects(first:1) nodes files', '*/projectFiles', 'name'],
    ['rex projects(first:1) nodes references', '*/rexReferences', 'key'],
    ['dash assets', '/asset-searches', 'id'],
    ['dash folders', '/field-option-searches', 'value'],
    ['dash groups', '/groups', 'name'],
    ['dash presets', '*preset*', 'name'],
    ['shapespark users', '/users/', 'email'],
    ['shapespark user scenes', '/scenes/', 'sceneUrl'],
  ])('is reported and counted in %s, from the cache too', async (fields, path, field) => {
    const vendor = fields.split(' ')[0] as Vendor;
    const { query, valueIn } = chain(`${fields}(first:100)`, 'totalCount nodes { __typename }');
    const before = valueIn(await world.gateway.data(query));
    await garble(vendor, path, field);

    const answer = await world.gateway.query(query);
    expect(valueIn(answer.data)).toEqual({ ...before, nodes: before.nodes.slice(1) });
    expectReport(answer, vendor, field);

    const calls = world.sandbox[vendor].requests.total;
    expectReport(await world.gateway.query(query), vendor, field);
    expect(world.sandbox[vendor].requests.total).toBe(calls);
  });

  it.each<[string, string, string, string]>([
    ['cintoo', 'accounts', '/api/2/accounts', 'id'],
    ['cintoo', 'formats', '*/formats', 'name'],
    ['cintoo account', 'subscriptions', '*/subscriptions', 'name'],
    ['dash', 'fields', '/fields', 'name'],
    ['dash', 'themes', '/theme-searches', 'contextId'],
  ])('is reported in %s %s', async (fields, list, path, field) => {
    const vendor = fields.split(' ')[0] as Vendor;
    const { query, valueIn } = chain(fields, `${list} { __typename }`);
    const before = valueIn(await world.gateway.data(query))[list];
    await garble(vendor, path, field);

    const answer = await world.gateway.query(query);
    expect(valueIn(answer.data)[list]).toEqual(before.slice(1));
    expectReport(answer, vendor, field);
  });

  it.each<[Vendor, string, string]>([
    ['rex', 'projects', '*/projects/search/*'],
    ['dash', 'portals', '/portal-searches'],
  ])('is paged past in %s %s, even where it fills a page', async (vendor, list, path) => {
    const query = `query ($first: Int, $after: String) { ${vendor} { list: ${list}(first: $first, after: $after) {
      nodes { name } pageInfo { hasNextPage endCursor } } } }`;
    const all = (await world.gateway.data(query, { first: 100 }))[vendor].list.nodes;
    await garble(vendor, path, 'name', (records) =>
      records.find((it) => (it.result ?? it).name === all[0].name),
    );

    const seen = [];
    for (let pageInfo = { hasNextPage: true, endCursor: null }; pageInfo.hasNextPage;) {
      const { data } = await world.gateway.query(query, { first: 1, after: pageInfo.endCursor });
      seen.push(data[vendor].list.nodes);
      ({ pageInfo } = data[vendor].list);
      expect(pageInfo.endCursor).not.toBeNull();
    }
    expect(seen).toEqual([[], ...all.slice(1).map((node: object) => [node])]);
  });

  it.each<[Vendor, string, string]>([
    ['cintoo', `${project} workzones nodes`, '*/files'],
    ['rex', 'rex projects(first:1) nodes references nodes', '*/projectFiles'],
  ])('counts only in the nested list at %s that holds it', async (vendor, fields, path) => {
    const { query } = chain(
      fields.replace(/(workzones|references)/, '$1(first:20)'),
      'files(first: 1) { totalCount }',
    );
    const before = await world.gateway.data(query);
    await garble(vendor, path, 'name');

    const answer = await world.gateway.query(query);
    expect(answer.data).toEqual(before);
    expectReport(answer, vendor, 'name');
  });

  it('leaves the other comments on an annotation', async () => {
    const { gateway, sandbox } = world;
    const { id: projectId, annotations } = sandbox.cintoo.state.projects[0];
    const { id } = annotations.find(({ comments }) => comments.length > 0)!;
    const query = `{ cintoo { project(id: "${projectId}") { annotation(id: "${id}") { comments { totalCount nodes { id } } } } } }`;
    const before = (await gateway.data(query)).cintoo.project.annotation.comments;
    await clearCache();
    const change = (reply: any) => ({ ...reply, comments: [...reply.comments, { id: 7 }] });
    sandbox.cintoo.switches.changeShape({ path: '*/annotations/*', change });

    const answer = await gateway.query(query);
    expect(answer.data.cintoo.project.annotation.comments).toEqual({
      ...before,
      totalCount: before.totalCount + 1,
    });
    expectReport(answer, 'cintoo', 'id');
  });

  it('fails a look-up of itself, and no other', async () => {
    const { gateway, sandbox } = world;
    const { id, files } = sandbox.cintoo.state.projects[0];
    await garble('cintoo', '*/files', 'name', (list) => list.find((it) => it.id === files[0].id));
    const file = (fileId: string) =>
      gateway.query(`{ cintoo { project(id: "${id}") { file(id: "${fileId}") { id } } } }`);
    const giving = (value: unknown) => ({ data: { cintoo: { project: { file: value } } } });

    expectReport(await file(files[0].id), 'cintoo', 'name');
    expect(await file(files[1].id)).toEqual(giving({ id: files[1].id }));
    expect(await file('urn:cintoo:file:unknown')).toEqual(giving(null));
  });

  it('is not taken for the lack of a parent of a Dash folder', async () => {
    const { state, switches } = world.sandbox.dash;
    const id = state.addFolder('Inner', state.addFolder('Outer'));
    const change = (reply: any) => ({
      result: { ...reply.result, parent: { id: 7, value: 'Outer' } },
    });
    switches.changeShape({ path: '/field-options/*', change });

    const { errors } = await world.gateway.query(
      `{ dash { fieldOption(optionId: "${id}") { value } } }`,
    );
    expect(errors).toMatchObject([{ message: expect.stringContaining('parent: expected an id') }]);
  });

  it('is not taken for a Shapespark scene that does not exist', async () => {
    const { shapespark } = await world.gateway.data(
      '{ shapespark { user { scenes { nodes { name } } } } }',
    );
    const [{ name }] = shapespark.user.scenes.nodes;
    await garble('shapespark', '/scenes/', 'sceneUrl', (list) =>
      list.find((it) => it.name === name),
    );

    expectReport(
      await world.gateway.query(`{ shapespark { scene(name: "${name}") { name } } }`),
      'shapespark',
      'sceneUrl',
    );
  });

  it.each(['/api/2/accounts', '*/subscriptions'])(
    'in %s keeps Cintoo from choosing a default for a new project',
    async (path) => {
      const { state, switches } = world.sandbox.cintoo;
      const count = state.projects.length;
      switches.changeShape({ path, change: (list: any) => [...list, { id: 7, isActive: true }] });

      const answer = await world.gateway.query(
        'mutation { createProject(input: { source: "survey", name: "Annex" }) { project { id } } }',
      );

      expectReport(answer, 'cintoo', 'id');
      expect(state.projects).toHaveLength(count);
    },
  );

  it("is reported and counted in an asset's versions", async () => {
    const query =
      '{ assets(first: 1, filter: { sources: ["brand"] }) { nodes { versions { totalCount } } } }';
    const before = await world.gateway.data(query);
    await garble('dash', '/assets/*/files', 'id');

    const answer = await world.gateway.query(query);
    expect(answer.data).toEqual(before);
    expectReport(answer, 'dash', 'id');
  });

  it.each<[Vendor, string]>([
    ['cintoo', '*/files'],
    ['rex', '*/projects/*/projectFiles'],
  ])("is reported in a scene's placements at %s, and by its export", async (vendor, path) => {
    const { gateway } = world;
    const { scenes } = await gateway.data(
      `{ scenes(filter: { sources: ["${sources[vendor]}"] }) { nodes { id state parent { id } } } }`,
    );
    const { id } = scenes.nodes.find(({ state, parent }: any) => state === 'READY' && !parent);
    await garble(vendor, path, 'name');

    expectReport(
      await gateway.query(`{ scene(id: "${id}") { placements { matrix } } }`),
      vendor,
      'name',
    );
    const { job } = await gateway.mutate(
      'exportScene',
      { sceneId: id },
      'job { warnings { code } }',
    );
    expect(job.warnings).toContainEqual({ code: 'RECORD_SKIPPED' });
  });
});

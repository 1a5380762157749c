import type { Client } from '../support/client.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { subscribe, transports } from '../support/streams.js';
import { useWorld } from '../support/world.js';
import { chargeFor, repeat, tooCostly } from './requests.js';

const seed = ({ cintoo }: any) => {
  const project = cintoo.state.addProject({ name: 'Depot' });
  for (let n = 0; n < 100; n++) cintoo.state.addFile(project, { name: `Floor ${n}.obj` });
};
const cycle = (selection: string) =>
  `{ assets(first: 100) { nodes { projects(first: 1) { nodes { assets(first: 75) { nodes { ${selection} } } } } } } }`;

describe.each(['auto', 'javascript'])('an answer, with the planner %s', (planner) => {
  const world = useWorld({ only: ['survey'], buildings: [], seed, config: { planner } });
  const stopped = { data: null, ...tooCostly('(limits.answer') };

  it('is stopped when aliases of a URL make it too large, and is paid for', async () => {
    const query = cycle(`currentFile { ${repeat(100, (n) => `u${n}: downloadUrl`)} }`);
    const key = await world.gateway.withNewKey(['READ']);
    const charge = await chargeFor(key, async () =>
      expect(await key.query(query)).toMatchObject(stopped),
    );

    expect(charge).toBeGreaterThan(16_000);
    for (const transport of transports) {
      expect(await subscribe(key, transport, query).rest()).toMatchObject([stopped]);
    }
  });

  it('is stopped when long aliases make it too large', async () => {
    const query = cycle(repeat(10, (n) => `${'a'.repeat(250)}${n}: name`));
    expect(await world.gateway.query(query)).toMatchObject(stopped);
  });

  it('is stopped when a list that is not paged is repeated in it', async () => {
    const { gateway } = world;
    const model = `${TRIANGLE_OBJ}\n${repeat(2000, (n) => `o part${n}\nf 1 2 3\n`)}`;
    const fileId = await gateway.upload('parts.obj', model);
    const { job } = await gateway.mutate('inspectMesh', { fileId, waitSeconds: 60 }, 'job { id }');
    const query =
      'query ($ids: [ID!]!) { nodes(ids: $ids) { ... on Job { mesh { nodes { name } } } } }';

    const { nodes } = await gateway.data(query, { ids: [job.id, job.id] });
    expect(nodes[1].mesh.nodes.length).toBeGreaterThanOrEqual(2000);
    expect(await gateway.query(query, { ids: Array(250).fill(job.id) })).toMatchObject(stopped);
  });

  it('is stopped when it holds too many errors', async () => {
    const wrong = repeat(2, (n) => `v${n}: versions(first: -1) { totalCount }`);
    expect(await world.gateway.query(cycle(wrong))).toMatchObject(stopped);
  });

  it('comes whole when it is large but within the limits, also several at once', async () => {
    const answers = await Promise.all([1, 2, 3].map(() => world.gateway.data(cycle('name'))));
    for (const { assets } of answers) {
      const inner = assets.nodes.flatMap(({ projects }: any) => projects.nodes[0].assets.nodes);
      expect(inner.filter(({ name }: any) => name.startsWith('Floor'))).toHaveLength(7500);
    }
  });
});

describe('under a small limits.answerSize', () => {
  const config = { limits: { answerSize: 2000 } };
  const world = useWorld({ only: ['survey'], buildings: [], seed, config });
  const follow = async (selection: string, client: Client = world.gateway) => {
    const { changes } = await client.data('{ changes(first: 0) { pageInfo { endCursor } } }');
    return `subscription { changed(after: "${changes.pageInfo.endCursor}") { ${selection} } }`;
  };

  it.each(transports)('an event is refused like any answer over %s', async (transport) => {
    const query = await follow(repeat(100, (n) => `c${n}: cursor`));
    expect(await subscribe(world.gateway, transport, query).rest()).toMatchObject([
      tooCostly('(limits.answerSize)'),
    ]);
  });

  it("a mutation's refusal says that it has run", async () => {
    const names = repeat(100, (n) => `aLongAlias${n}: name`);
    const { data, errors } = await world.gateway.query(
      `mutation { createSite(input: { name: "Harbour" }) { site { ${names} } } }`,
    );
    expect([data, errors![0].message]).toEqual([null, expect.stringContaining('taken effect')]);
    expect((await world.gateway.data('{ sites { totalCount } }')).sites.totalCount).toBe(1);
  });

  it('events that fit are charged to the key', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const query = await follow('cursor', key);
    const charge = await chargeFor(key, async () => {
      const stream = subscribe(key, 'SSE', query);
      for (let n = 0; n < 50; n++) expect((await stream.next()).errors).toBeUndefined();
      await stream.close();
    });
    expect(charge).toBeGreaterThanOrEqual(100);
  });
});

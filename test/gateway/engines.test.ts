import { getIntrospectionQuery } from 'graphql';
import { type Answer, startGateway, type TestGateway } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';
import { idOf, useWorld } from '../support/world.js';

/** Request ids differ, and so may the order in which errors were met. */
const comparable = ({ data, errors }: Answer) => ({
  // As text, so that the order of the keys counts too.
  data: JSON.stringify(data),
  errors: errors
    ?.map(({ message, path, extensions }) => `${path} ${extensions.code} ${message}`)
    .sort(),
});

describe('the planner and the JavaScript fallback', () => {
  const world = useWorld({ only: ['ar', 'tours'], config: { planner: 'auto' } });
  let fallback: TestGateway;
  let sceneId: string;
  let fileId: string;

  beforeAll(async () => {
    const { ar, tours } = world.sandbox.sources;
    fallback = await startGateway({ config: { sources: { ar, tours }, planner: 'javascript' } });
    [sceneId] = (
      await world.gateway.data('{ scenes(filter: { sources: ["tours"] }) { nodes { id } } }')
    ).scenes.nodes.map(({ id }: any) => id);
    fileId = await idOf(world.gateway, 'files', 'alder-mill.rex');
  });
  afterAll(() => fallback.close());

  it.each([
    [
      'fields of three subgraphs',
      '{ files { nodes { name meshFormat asset { projects { nodes { rex { name } } } } } } viewer { name } }',
    ],
    [
      'one list selected twice',
      '{ scenes { nodes { id } } scenes { nodes { name shapespark { name } } } }',
    ],
    [
      'fragments beside fields',
      '{ ...Names scenes { nodes { id } } } fragment Names on Query { scenes { nodes { ... on Scene { name } } } }',
    ],
    ['an interface with no type condition', 'query ($scene: ID!) { node(id: $scene) { id } }'],
    [
      'an interface with several',
      'query ($scene: ID!, $file: ID!) { nodes(ids: [$scene, "x", $file]) { __typename ... on Scene { extra: shapespark { name } } ... on File { meshFormat } ... on Node { id } } }',
    ],
    [
      'one alias for different fields',
      'query ($scene: ID!, $file: ID!) { nodes(ids: [$scene, $file]) { ... on Scene { it: project { name } } ... on File { it2: name } } }',
    ],
    [
      'an alias that hides the key',
      'query ($scene: ID!) { scene(id: $scene) { id: name shapespark { name } constructor: viewerUrl } }',
    ],
    [
      'the same entity on two paths',
      'query ($scene: ID!) { a: scene(id: $scene) { shapespark { x: name } } b: scene(id: $scene) { shapespark { x: sceneUrl } } }',
    ],
    [
      'conditions',
      'query ($yes: Boolean = true, $no: Boolean = false) { scenes { nodes { name @skip(if: $yes) shapespark @include(if: $no) { name } ... @include(if: $yes) { state } } } viewer @skip(if: $yes) { name } }',
    ],
    [
      'nothing but a skipped field',
      'query ($yes: Boolean = true) { __typename viewer @skip(if: $yes) { name } }',
    ],
    [
      'introspection beside data',
      '{ sources { name } job: __type(name: "Location") { name kind } __typename }',
    ],
    [
      'an error that nulls the whole answer',
      '{ viewer { name } assets(first: 999) { totalCount } }',
    ],
    [
      'an error that nulls one field',
      'query ($scene: ID!) { scene(id: $scene) { name project { assets(after: "x") { totalCount } } } viewer { name } }',
    ],
  ])('agree on %s', async (_subject, query) => {
    const variables = { scene: sceneId, file: fileId };
    const answer = await world.gateway.query(query, variables);
    expect(answer).toHaveProperty('data');
    expect(comparable(answer)).toEqual(comparable(await fallback.query(query, variables)));
  });

  describe.each(['planner', 'fallback'])('%s', (engine) => {
    const gateway = () => (engine === 'planner' ? world.gateway : fallback);

    it('merges two selections of one list, item by item', async () => {
      const { sources } = await gateway().data('{ sources { name } sources { vendor } }');
      expect(sources).toEqual([
        { name: 'ar', vendor: 'REX' },
        { name: 'tours', vendor: 'SHAPESPARK' },
      ]);
    });

    it('answers the introspection query, with no trace of federation', async () => {
      const { __schema } = await gateway().data(getIntrospectionQuery());
      const names = __schema.types.map(({ name }: any) => name);
      expect(names).toContain('Project');
      expect(names.filter((name: string) => /^(_[A-Z]|join__|link__)/.test(name))).toEqual([]);
    });

    it('nulls only the fields that need a vendor that is down, each with an error', async () => {
      const { switches } = world.sandbox.shapespark;
      await gateway().restart();
      switches.outage();

      const { data, errors } = await gateway().query(
        `{ scene(id: "${sceneId}") { name live: shapespark { name } } }`,
      );

      expect(data).toEqual({ scene: { name: 'walkthrough', live: null } });
      expect(errors).toMatchObject([
        {
          path: ['scene', 'live'],
          extensions: {
            code: 'SOURCE_UNAVAILABLE',
            source: 'tours',
            retryable: true,
            requestId: expect.any(String),
          },
        },
      ]);
    });

    it('runs mutations in order, across subgraphs', async () => {
      const { first, key, second } = await gateway().data(`mutation {
        first: createFile(input: { name: "1.txt", base64: "MQ==" }) { file { createdAt meshFormat } }
        key: createApiKey(input: { name: "k", scopes: [READ], allSites: true }) { apiKey { createdAt } }
        second: createFile(input: { name: "2.stl", base64: "Mg==" }) { file { createdAt meshFormat } } }`);
      const times = [first.file, key.apiKey, second.file].map(({ createdAt }) => createdAt);
      expect(times).toEqual([...times].sort());
      expect(second.file.meshFormat).toBe('STL');
    });

    it.each(transports)('converts a model, followed over %s', async (transport) => {
      const { job } = await gateway().mutate(
        'convertMesh',
        { fileId, format: 'GLB', waitSeconds: 0 },
        'job { id }',
      );
      const query = `subscription { jobUpdated(id: "${job.id}") { status file { name meshFormat } } }`;
      expect((await subscribe(gateway(), transport, query).rest()).at(-1)!.data).toEqual({
        jobUpdated: { status: 'SUCCEEDED', file: { name: 'alder-mill.glb', meshFormat: 'GLB' } },
      });
    });

    it('says how to send a subscription that comes as a plain POST', async () => {
      const { errors } = await gateway().query('subscription { changed { cursor } }');
      expect(errors![0].message).toContain('needs a stream');
    });
  });
});

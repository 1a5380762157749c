import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  buildSchema,
  getIntrospectionQuery,
  getNullableType,
  type GraphQLInputType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  type OperationDefinitionNode,
  parse,
  print,
  separateOperations,
  typeFromAST,
} from 'graphql';
import { operationsIn } from '../support/operations.js';
import { subscribe, transports } from '../support/streams.js';
import { useWorld } from '../support/world.js';
import { chargeFor, costOf, repeat, tooCostly } from './requests.js';

describe('a document', () => {
  const world = useWorld({ only: [] });

  const nested =
    '__schema { types { fields { type { ofType { fields { name description } } } } } }';
  const wide = `fragment Wide on Viewer { ${repeat(99, (n) => `a${n}: id`)} }`;
  it.each([
    ['twice the whole schema', `{ ${repeat(20, (n) => `a${n}: ${nested}`)} }`],
    ['100000 characters', `{ __schema { types { ${'a'.repeat(100_000)}: name } } }`],
    ['(limits.documentSize)', `{ __typename } # ${'a'.repeat(2 ** 20)}`],
    ['more lines', `${'#\n'.repeat(20_001)}{ __typename }`],
    ['repeats', `{ ${'viewer { id } '.repeat(200)} }`],
    [
      'repeats',
      `{ ${repeat(250, (n) => `...F${n}`)} } ${repeat(250, (n) => `fragment F${n} on Query { viewer { id } }`)}`,
    ],
    ['fragments spread', `${repeat(300, (n) => `query Q${n} { viewer { ...Wide } }`)} ${wide}`],
  ])('is refused with "%s" on every transport (%#)', async (words, query) => {
    expect(await world.gateway.query(query)).toMatchObject(tooCostly(words));
    expect(await subscribe(world.gateway, 'WebSocket', query).rest()).toMatchObject([
      tooCostly(words),
    ]);
    const overSse = await world.gateway.post(query, {}, { accept: 'text/event-stream' });
    expect(await overSse.text()).toContain(words);
  });

  it('is refused at once if its fragments spread each other', async () => {
    const fragments = repeat(
      10,
      (n) => `fragment F${n} on __Schema { ${repeat(10, (m) => `...F${m}`)} }`,
    );
    expect((await world.gateway.query(`{ __schema { ...F0 } } ${fragments}`)).errors).toMatchObject(
      [
        {
          message: 'Cannot spread fragment "F0" within itself.',
          extensions: { code: 'BAD_USER_INPUT' },
        },
      ],
    );
  });

  it('gets few errors, each short and with its place', async () => {
    const ask = async (query: string) => {
      const { errors } = await world.gateway.query(query);
      const [streamed] = await subscribe(world.gateway, 'WebSocket', query).rest();
      expect(streamed.errors).toHaveLength(errors!.length);
      expect(streamed.errors![0]).toMatchObject({ locations: (errors![0] as any).locations });
      return errors as any[];
    };
    const unknown = await ask(`{\n  ${repeat(500, (n) => `f${n}`)} }`);
    const twice = await ask(`{ node(${'id: 1 '.repeat(3000)}) { id } }`);
    const long = await ask(`{ files(first: "${'a'.repeat(500_000)}") { totalCount } }`);

    expect(unknown).toHaveLength(21);
    expect(unknown[0].locations).toEqual([{ line: 2, column: 3 }]);
    expect(twice[0].locations).toHaveLength(20);
    expect(long[0].message).toMatch(/^Int cannot represent .{1,2000}$/);
  });

  it('pays for introspection by the objects that it returns', async () => {
    const query = '{ __schema { types { name } } }';
    const { types } = (await world.gateway.data(query)).__schema;
    const cost = 2 + types.length;
    expect(await costOf(world.gateway, query)).toMatchObject({ requested: cost, actual: cost });
  });

  it('pays more for an object of many fields', async () => {
    const query = `{ files(first: 100) { nodes { ${repeat(95, (n) => `a${n}: downloadUrl`)} } } }`;
    expect((await costOf(world.gateway, query)).requested).toBe(2 + 100 * 10);
  });

  it.each([
    ['repeats itself', `{ ${'viewer { id } '.repeat(740)} }`, 200],
    ['does not parse', '{', 100],
    ['does not validate', '{ nothing }', 100],
    ['costs too much', '{ projects(first: 10000000) { nodes { id } } }', 100],
    ['lacks a variable', 'query ($id: ID!) { node(id: $id) { id } }', 100],
  ])('is charged to its key if it %s', async (_fault, query, least) => {
    const key = await world.gateway.withNewKey(['READ']);
    expect(await chargeFor(key, () => key.query(query))).toBeGreaterThanOrEqual(least);
    for (const transport of transports) {
      const send = () =>
        subscribe(key, transport, query)
          .rest()
          .catch(() => {});
      expect(await chargeFor(key, send)).toBeGreaterThanOrEqual(least);
    }
  });

  describe('that we publish', () => {
    const schema = buildSchema(readFileSync('schema/public.graphql', 'utf8'));
    const filesIn = (folder: string, ending: string) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter((path) => path.endsWith(ending))
        .map((path) => join(folder, path));
    const [shared, examples] = [false, true].map((isExample) =>
      filesIn('gateway/console', '.graphql')
        .filter((path) => path.includes('examples') === isExample)
        .map((path) => readFileSync(path, 'utf8')),
    );
    const inDocs = ['README.md', ...filesIn('docs', '.md')].flatMap(operationsIn);
    const operations = [shared.join('\n'), ...examples, ...inDocs].flatMap((text) =>
      Object.values(separateOperations(parse(text))),
    );

    /** The least that passes for a value of the type. */
    function sampleOf(declared: GraphQLInputType): unknown {
      const type = getNullableType(declared);
      if (isListType(type)) return [];
      if (isEnumType(type)) return type.getValues()[0].name;
      if (String(type) === 'DateTime') return '2026-03-01T09:30:00Z';
      if (!isInputObjectType(type))
        return { Int: 250, ByteSize: 1, Float: 1, Boolean: true }[type.name] ?? 'x';
      const required = Object.values(type.getFields()).filter((field) => isNonNullType(field.type));
      return Object.fromEntries(required.map((field) => [field.name, sampleOf(field.type)]));
    }

    it('is admitted under the defaults, be it from the docs or the console', async () => {
      const refused = [];
      for (const document of operations) {
        const { operation, variableDefinitions = [] } = document.definitions.find(
          ({ kind }) => kind === 'OperationDefinition',
        ) as OperationDefinitionNode;
        const variables = Object.fromEntries(
          variableDefinitions
            .filter(({ type }) => type.kind === 'NonNullType')
            .map(({ variable, type }) => [
              variable.name.value,
              sampleOf(typeFromAST(schema, type) as GraphQLInputType),
            ]),
        );
        // Limits apply before any field checks its scope, and an error with a path is a field's.
        const key = await world.gateway.withNewKey(['VENDOR_READ']);
        const { data, errors } =
          operation === 'subscription'
            ? await subscribe(key, 'SSE', print(document), variables).next()
            : await key.query(print(document), variables);
        const codes = errors?.map(({ extensions }) => extensions.code) ?? [];
        const wasAdmitted = data !== undefined || errors?.[0].path !== undefined;
        if (!wasAdmitted || codes.includes('QUERY_TOO_COSTLY'))
          refused.push([print(document), errors]);
      }
      expect(operations.length).toBeGreaterThan(60);
      expect(refused).toEqual([]);
    });

    const fullest = {
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      schemaDescription: true,
      inputValueDeprecation: true,
      oneOf: true,
    };
    it.each([{}, fullest])('may be the introspection query with %j', async (options) => {
      const query = getIntrospectionQuery(options);
      const { __schema } = await world.gateway.data(query);
      expect(__schema.types).toHaveLength(Object.keys(schema.getTypeMap()).length);
      for (const transport of transports) {
        const [{ data }] = await subscribe(world.gateway, transport, query).rest();
        expect(data.__schema.types).toHaveLength(__schema.types.length);
      }
    });
  });
});

import fc from 'fast-check';
import { buildSchema, getVariableValues, type OperationDefinitionNode, parse } from 'graphql';
import { coerceVariables } from '../../gateway/limits/variables.js';
import { useWorld } from '../support/world.js';
import { openSocket, repeat, tooCostly } from './requests.js';

describe('variables', () => {
  const world = useWorld({ only: [] });
  const TRIANGULATE = `mutation ($input: TriangulatePolygonsInput!) {
    triangulatePolygons(input: $input) { userErrors { code } } }`;
  const FILTER = 'query ($filter: CatalogFilter) { files(filter: $filter) { totalCount } }';

  it.each([
    [
      'variableNumbers',
      TRIANGULATE,
      { input: { controlPoints: Array(1_500_000).fill([0, 0, 0]) } },
    ],
    ['variableValues', FILTER, { filter: Array(500_001).fill({}) }],
  ])('past limits.%s are refused unparsed, however they come', async (limit, query, variables) => {
    const { gateway } = world;
    const refusal = tooCostly(`(limits.${limit})`);
    expect(await gateway.query(query, variables)).toMatchObject(refusal);

    const asText = JSON.stringify(variables) as any;
    const overSse = await gateway.post(query, asText, { accept: 'text/event-stream' });
    expect(await overSse.json()).toMatchObject(refusal);

    const { run, closed } = await openSocket(gateway);
    run(1, query, variables);
    expect(await closed).toEqual([1009, expect.stringContaining(`(limits.${limit})`)]);
  });

  it('may not hold an object of a great many fields', async () => {
    const filter = Object.fromEntries(Array.from({ length: 10_001 }, (_, n) => [`key${n}`, n]));
    expect(await world.gateway.query(FILTER, { filter })).toMatchObject(tooCostly('10000 fields'));
  });

  it('are paid for at each alias that is given them', async () => {
    const aliases = repeat(100, (n) => `a${n}: createFile(input: $input) { file { id } }`);
    const input = { name: 'a.bin', base64: 'A'.repeat(4_000_000) };
    expect(
      await world.gateway.query(`mutation ($input: CreateFileInput!) { ${aliases} }`, { input }),
    ).toMatchObject(tooCostly('(limits.cost)'));
  });

  const long = 'a'.repeat(2_000_000);
  it.each([{ kinds: [long] }, { [long]: 1 }, { search: [long] }, { sources: [long] }])(
    'are not quoted at length in an error (%#)',
    async (filter) => {
      const { errors } = await world.gateway.query(FILTER, { filter });
      expect(errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
      expect(errors![0].message.length).toBeLessThan(2100);
    },
  );

  it('may fill a request with a file, or hold the most points', async () => {
    const { gateway } = world;
    const base64 = 'A'.repeat(16 * 2 ** 20 - 1000);
    const { file } = await gateway.mutate('createFile', { name: 'a.bin', base64 }, 'file { size }');
    expect(file.size).toBe((base64.length / 4) * 3);

    const controlPoints = Array.from({ length: 100_000 }, (_, n) => {
      const angle = (2 * Math.PI * n) / 100_000;
      return [Math.cos(angle), Math.sin(angle), Math.cos(angle) / 3];
    });
    const { triangles, normals } = await gateway.mutate(
      'triangulatePolygons',
      { controlPoints, polygons: [[...controlPoints.keys()]], normals: true },
      'triangles polygonIndices normals',
    );
    expect([triangles.length, normals.length]).toEqual([99_998, 99_998]);
  });

  it('may fill a request with a mesh', async () => {
    const side = 625;
    const corners = Array.from(
      { length: (side - 1) ** 2 },
      (_, n) => n + Math.floor(n / (side - 1)),
    );
    const mesh = {
      controlPoints: Array.from({ length: side ** 2 }, (_, n) => [
        n % side,
        Math.floor(n / side),
        0,
      ]),
      polygons: corners.map((n) => [n, n + 1, n + side + 1, n + side]),
    };
    expect(JSON.stringify(mesh).length).toBeGreaterThan(15 * 2 ** 20);
    const { job } = await world.gateway.mutate(
      'buildMesh',
      { name: 'grid', format: 'STL', meshes: [mesh], waitSeconds: 60 },
      'job { mesh { triangleCount } }',
    );
    expect(job.mesh.triangleCount).toBe(2 * corners.length);
  });

  it('are taken, changed or refused as graphql-js does it', () => {
    const schema = buildSchema(`type Query { a: Int } enum E { a b }
      input One @oneOf { a: Int b: String }
      input In { a: [[Float!]] b: ID = 7 c: [E!] d: In e: One f: Boolean! = true }`);
    const { variableDefinitions = [] } = parse(
      'query ($a: In, $b: [Int]! = [1], $c: One, $d: [[ID]], $f: [[Int!]], $g: [Float!], $e: String = "e") { a }',
    ).definitions[0] as OperationDefinitionNode;
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { depthSize: 'small' },
        fc.constantFrom(null, 1, 1.5, 2 ** 31, 'a', 'z', true),
        fc.array(tie('value'), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom(...'abcdefg'), tie('value'), { maxKeys: 2 }),
      ),
    }));
    let taken = 0;
    const agree = (name: string, given: unknown) => {
      const { coerced } = getVariableValues(schema, variableDefinitions, { [name]: given });
      const ours = () => coerceVariables(schema, variableDefinitions, { [name]: given });
      if (!coerced) return expect(ours).toThrow(`Variable "$${name}"`);
      taken++;
      expect(JSON.stringify(ours())).toBe(JSON.stringify(coerced));
    };
    fc.assert(fc.property(fc.constantFrom(...'abcdefg'), value, agree), { numRuns: 1500, seed: 1 });
    expect(taken).toBeGreaterThan(150);
  });
});

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildClientSchema, getIntrospectionQuery, type GraphQLObjectType, parse } from 'graphql';
import { parseConfig } from '../../gateway/config/config.js';
import { type Demo, startDemo } from '../../gateway/demo/demo.js';
import { Client } from '../support/client.js';
import { operationsIn } from '../support/operations.js';
import { type Receiver, startReceiver } from '../support/receiver.js';
import { idOf } from '../support/world.js';

const RECIPES = 'docs/recipes.md';
const inDocs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((path) =>
  path.endsWith('.md'),
);
const pages = ['README.md', ...inDocs.map((path) => join('docs', path))];

let demo: Demo;
let receiver: Receiver;
const visitor = new Client(() => demo.url, null);
beforeAll(async () => {
  [demo, receiver] = await Promise.all([startDemo({ port: 0 }), startReceiver()]);
});
afterAll(async () => {
  await demo.close();
  receiver.close();
});

describe("the manual's pages", () => {
  const examples = pages
    .filter((page) => page !== RECIPES)
    .flatMap((page) => operationsIn(page).map((text) => [page, text]));
  // A block that holds no operation is a piece of a schema.
  const operations = examples.filter(([, text]) =>
    parse(text).definitions.some(({ kind }) => kind === 'OperationDefinition'),
  );

  let variables: object;
  beforeAll(async () => {
    const model = await idOf(visitor, 'files', 'alder-mill.glb', { vendors: ['CINTOO'] });
    const { assets } = await visitor.data(
      '{ assets(filter: { vendors: [DASH], search: "alder design" }) { nodes { versions { nodes { id } } } } }',
    );
    const [later, earlier] = assets.nodes[0].versions.nodes;
    variables = {
      ifcId: later.id,
      earlierId: earlier.id,
      fileId: model,
      file: model,
      rexFileId: await idOf(visitor, 'files', 'casa-miramar.rex'),
      oak: await idOf(visitor, 'files', 'alder-mill-plan.png'),
      project: await idOf(visitor, 'projects', 'alder-mill'),
      surveyId: await idOf(visitor, 'projects', 'Harbour Point - As-built survey'),
      url: receiver.endpoint().url,
    };
  });

  it.each(operations)('%s has an operation that works in the demo (%#)', async (_page, text) => {
    const answer = JSON.stringify(await visitor.data(text, variables));
    expect(answer).not.toMatch(/"userErrors":\[\{|"status":"FAILED"/);
  });

  it("find the changes between the two versions of the demo's building", async () => {
    const query = operationsIn('docs/buildings.md').find((text) => text.includes('changesSince'))!;
    const { nodes } = (await visitor.data(query, variables)).file.bim.changesSince;

    expect(nodes.map(({ kind, aspects }: any) => aspects.join() || kind).sort()).toEqual([
      'CREATED',
      'CREATED',
      'DELETED',
      'NAME',
      'PLACEMENT',
      'PLACEMENT,STOREY',
      'PROPERTIES',
      'PROPERTIES,TYPE',
      'SHAPE',
      'SHAPE,PROPERTIES',
    ]);
  });

  it('name only fields that the demo serves', async () => {
    const schema = buildClientSchema(await visitor.data(getIntrospectionQuery()));
    const text = pages.map((page) => readFileSync(page, 'utf8')).join('\n');
    const named = [...text.matchAll(/`([A-Z][a-z]\w+)\.([a-z]\w*)`/g)];
    const unknown = named.filter(
      ([, type, field]) => !(schema.getType(type) as GraphQLObjectType)?.getFields()[field],
    );

    expect(named.length).toBeGreaterThan(200);
    expect(unknown.map(([name]) => name)).toEqual([]);
  });

  it('name every setting that has a default', () => {
    const text = pages.map((page) => readFileSync(page, 'utf8')).join('\n');
    const keys = Object.entries(parseConfig({}, 'nothing')).flatMap(([section, value]) =>
      typeof value === 'object' ? Object.keys(value).map((key) => `${section}.${key}`) : section,
    );
    // The limits have a table of their own.
    const unnamed = keys.filter((key) => !text.includes(`\`${key.replace('limits.', '')}\``));

    expect(keys).toContain('mesh.memory');
    expect(unnamed).toEqual([]);
  });

  it.each([...pages, 'CHANGELOG.md'])('%s links only to pages and headings that exist', (page) => {
    const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
    const broken = links.filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(target) || !anchor) return !existsSync(target);
      const headings = readFileSync(target, 'utf8').match(/^#+ .*/gm) ?? [];
      return !headings.some(
        (heading) =>
          heading
            .toLowerCase()
            .replace(/^#+ |[^\w -]/g, '')
            .replaceAll(' ', '-') === anchor,
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { adminKey } from '../support/client.js';
import { examplesIn } from '../support/operations.js';
import { useWorld, walk } from '../support/world.js';
import { Folder, INSTALL_MS, RUN_MS, tsc } from './folder.js';

const example = (language: string, index = 0) => examplesIn('docs/clients.md', language)[index];

const world = useWorld();
let app: Folder;

// Installed as a front-end team would. The generator cannot be a development dependency of ours,
// as some of its own declare a later Node than we support.
const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const ours = { ...dependencies, ...devDependencies };
const packages = [
  '@graphql-codegen/cli@7.4.6',
  'relay-compiler@21.0.1',
  ...['typescript-operations', 'typed-document-node']
    .map((name) => `@graphql-codegen/${name}`)
    .map((name) => `${name}@${ours[name]}`),
  ...['@apollo/client', 'graphql', 'graphql-ws', 'rxjs', 'ws'].map(
    (name) => `${name}@${ours[name]}`,
  ),
];
const tools = new Folder({ 'package.json': '{}' });

beforeAll(async () => {
  await tools.install(...packages);
  tools.write({
    'node_modules/sitegraph/schema/public.graphql': readFileSync('schema/public.graphql'),
  });
}, INSTALL_MS);
afterAll(() => tools.remove(), RUN_MS);

beforeEach(() => {
  app = new Folder({ 'package.json': '{ "type": "module" }' });
  symlinkSync(join(tools.path, 'node_modules'), join(app.path, 'node_modules'));
});
afterEach(() => app.remove());

it(
  "GraphQL Code Generator types the manual's operations, with our scalars and apart from the DOM's names",
  async () => {
    const operations = [example('graphql'), ...examplesIn('docs/recipes.md', 'graphql')];
    app.write({
      'codegen.yml': example('yaml'),
      'src/operations.graphql': operations.join('\n'),
      'src/use.ts': `import type { SgFilesQuery } from './gql/graphql';
      declare const node: SgFilesQuery['files']['edges'][number]['node'];
      export const size: number | null | undefined = node.size;
      export const picked: File = new File([], node.name);
      // @ts-expect-error A time is a string, and not any.
      export const time: number | null | undefined = node.createdAt;`,
    });

    await app.run('node_modules/.bin/graphql-codegen');

    await app.run(
      tsc,
      '--strict',
      '--noEmit',
      '--skipLibCheck',
      '--module',
      'preserve',
      'src/use.ts',
    );
    expect(readFileSync(join(app.path, 'src/gql/graphql.ts'), 'utf8')).not.toMatch(
      /export type (File|Node)\b/,
    );
  },
  RUN_MS,
);

it(
  'the Relay compiler makes a refetch query for a connection, which pages it',
  async () => {
    app.write({ 'relay.config.json': example('json'), 'src/ProjectFiles.ts': example('ts') });

    await app.run('node_modules/.bin/relay-compiler', '--noWatchman');

    const made = (name: string) =>
      readFileSync(join(app.path, `src/__generated__/${name}.graphql.ts`), 'utf8');
    const query = JSON.parse(/"text": (".*")/.exec(made('ProjectFilesQuery'))![1]);
    const projects = await walk(world.gateway, 'projects', {}, 'id files { totalCount }');
    const { id } = projects.find(({ files }) => files.totalCount > 1);
    const page = async (after?: string) =>
      (await world.gateway.data(query, { id, after, first: 1 })).node.files;
    const first = await page();
    const second = await page(first.pageInfo.endCursor);
    const all = await walk(world.gateway, 'files', { filter: { projectIds: [id] } });
    expect([first, second].map(({ edges }) => edges[0].node.id)).toEqual([all[0].id, all[1].id]);
    expect(made('ProjectFiles_project')).toContain('readonly size: number');
  },
  RUN_MS,
);

it(
  'Apollo Client pages a list, keeps each record once, and follows changes, with no warning',
  async () => {
    app.write({
      'connect.js': example('js', 0),
      'live.js': example('js', 1),
      'main.js': `
      import { gql } from '@apollo/client';
      import WebSocket from 'ws';
      import { connect } from './connect.js';
      import { addSubscriptions } from './live.js';

      globalThis.WebSocket ??= WebSocket;
      const [url, key, text] = process.argv.slice(2);
      const client = connect(url, key);
      const query = gql(text);
      const list = client.watchQuery({ query });
      list.subscribe(() => {});
      let { data } = await client.query({ query });
      while (data.files.pageInfo.hasNextPage) {
        ({ data } = await list.fetchMore({ variables: { after: data.files.pageInfo.endCursor } }));
      }
      for (const field of ['id', 'source { id }']) {
        await client.query({ query: gql(\`{ rex { id \${field} } projects { edges { node { id name } } } }\`) });
      }
      const ids = client.readQuery({ query }).files.edges.map(({ node }) => node.id);
      const records = Object.keys(client.extract()).filter((id) => /^(File|Asset):/.test(id));

      addSubscriptions(client, url, key);
      const { changes } = (await client.query({ query: gql('{ changes(first: 1) { pageInfo { endCursor } } }') })).data;
      const next = gql('subscription ($after: String) { changed(after: $after) { node { kind } } }');
      client.subscribe({ query: next, variables: { after: changes.pageInfo.endCursor } }).subscribe((event) => {
        console.log(JSON.stringify({ ids, records, event }));
        process.exit(0);
      });`,
    });

    // Apollo Client warns only in its development build.
    const { stdout, stderr } = await app.run(
      process.execPath,
      '--conditions=development',
      'main.js',
      `${world.gateway.url}/graphql`,
      adminKey,
      example('graphql'),
    );

    const { ids, records, event } = JSON.parse(stdout);
    const files = await walk(world.gateway, 'files', {}, 'id asset { id }');
    expect(files.length).toBeGreaterThan(20);
    expect(ids).toEqual(files.map(({ id }) => id));
    expect(new Set(records)).toEqual(
      new Set(files.flatMap(({ id, asset }) => [`File:${id}`, `Asset:${asset.id}`])),
    );
    expect(event.data.changed.node.kind).toBe('CREATED');
    expect(stderr).toBe('');
  },
  RUN_MS,
);

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  buildClientSchema,
  getIntrospectionQuery,
  getOperationAST,
  type GraphQLObjectType,
  parse,
} from 'graphql';
import { parseConfig } from '../../gateway/config/config.js';
import { type Demo, startDemo } from '../../gateway/demo/demo.js';
import { Client } from '../support/client.js';
import { operationsIn } from '../support/operations.js';
import { subscribe } from '../support/streams.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { idOf, walk } from '../support/world.js';

const RECIPES = 'docs/recipes.md';
const inDocs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((path) =>
  path.endsWith('.md'),
);
const pages = ['README.md', ...inDocs.map((path) => join('docs', path))];

let demo: Demo;
const visitor = new Client(() => demo.url, null);
beforeAll(async () => void (demo = await startDemo({ port: 0 })));
afterAll(() => demo.close());

describe('the recipes', () => {
  const unused = new Map(
    operationsIn(RECIPES).map((text) => [getOperationAST(parse(text))!.name!.value, text]),
  );
  const all = new Map(unused);
  const recipe = (name: string) => {
    unused.delete(name);
    return all.get(name)!;
  };
  const idsIn = ({ files, projects }: any) => ({
    fileId: files.nodes[0].id,
    projectId: projects.nodes[0].id,
  });

  it('fill a dashboard', async () => {
    const { sources, sites, usage } = await visitor.data(recipe('Dashboard'));
    expect(sources.map(({ health }: any) => health)).toEqual(Array(4).fill('FRESH'));
    expect(sites.nodes.map(({ files }: any) => files.nodes.length)).toEqual([5, 5, 5, 5]);
    expect(usage.map(({ vendor }: any) => vendor).sort()).toEqual(['CINTOO', 'DASH', 'REX']);
  });

  it('turn an IFC in Cintoo into an AR model in REX', async () => {
    const ids = idsIn(await visitor.data(recipe('FindIfc')));
    const { job } = (await visitor.data(recipe('CopyToAr'), ids)).copyFile;
    expect(job).toMatchObject({
      status: 'SUCCEEDED',
      file: { name: 'As built.rex', derivedFrom: { name: 'harbour-point.ifc' }, isOutdated: false },
    });

    const measure = async (fileId: string) =>
      (
        await visitor.mutate(
          'inspectMesh',
          { fileId, waitSeconds: 60 },
          'job { mesh { surfaceArea } }',
        )
      ).job.mesh.surfaceArea;
    expect((await measure(job.file.id)) / (await measure(ids.fileId))).toBeCloseTo(1, 4);
    const [scene] = await walk(
      visitor,
      'scenes',
      { filter: { projectIds: [ids.projectId] } },
      'id placements { file { id } }',
    );
    expect(scene.placements).toContainEqual({ file: { id: job.file.id } });

    const exported = await visitor.mutate(
      'exportScene',
      { sceneId: scene.id, waitSeconds: 60 },
      'job { mesh { surfaceArea } }',
    );
    expect(exported.job.mesh.surfaceArea).toBeGreaterThan(await measure(job.file.id));
  });

  it('turn an OBJ in Dash into a Shapespark walkthrough', async () => {
    const found = await visitor.data(recipe('FindObj'));
    const { job } = (await visitor.data(recipe('Publish'), idsIn(found))).publishScene;

    expect(found.files.nodes[0].companions).toEqual([{ name: 'casa-miramar.mtl' }]);
    expect(job).toMatchObject({ status: 'SUCCEEDED', scene: { state: 'READY' } });
    expect(await (await fetch(job.scene.viewerUrl)).text()).toContain('Casa Miramar');
  });

  it('convert an upload', async () => {
    const body = TRIANGLE_OBJ;
    const { file, uploadUrl } = (
      await visitor.data(recipe('Upload'), { name: 'chair.obj', size: body.length })
    ).createUpload;
    await fetch(uploadUrl, { method: 'PUT', body });
    const { job } = (await visitor.data(recipe('Convert'), { fileId: file.id })).convertMesh;
    expect(await (await fetch(job.file.downloadUrl)).text()).toMatch(/^glTF/);
  });

  it('let a partner mirror a site overnight, while a vendor goes down and comes back', async () => {
    const { cintoo } = demo.sandbox;
    const [site] = (await visitor.data('{ sites(search: "alder") { nodes { id } } }')).sites.nodes;
    const partner = visitor.as(
      (await visitor.data(recipe('InvitePartner'), { siteId: site.id })).createApiKey.secret,
    );
    let after: string | undefined;
    const night = async () => {
      const { changes, sources } = await partner.data(recipe('Mirror'), { after });
      after = changes.pageInfo.endCursor;
      const files = changes.nodes.filter(({ nodeId }: any) => nodeId.startsWith('fil_'));
      return {
        health: sources[0].health,
        files: files.map(({ kind, name }: any) => `${kind} ${name}`).sort(),
      };
    };

    const first = await night();
    expect(first.files).toContain('CREATED alder-mill.ifc');
    expect(first.files.join()).not.toContain('harbour');

    const [{ externalId }] = await walk(
      partner,
      'assets',
      { filter: { search: 'scan', sources: ['survey'] } },
      'externalId',
    );
    cintoo.switches.outage();
    cintoo.state.removeFile(externalId);
    for (const project of Object.values(cintoo.projectIds))
      cintoo.state.addFile(project, { name: 'roof.e57' });
    await visitor.sync('survey');
    expect(await night()).toEqual({ health: 'STALE', files: [] });

    const live = subscribe(partner, 'SSE', recipe('Follow'), { after });
    cintoo.switches.reset();
    await visitor.sync('survey');
    expect(await night()).toEqual({
      health: 'FRESH',
      files: ['CREATED roof.e57', 'DELETED alder-mill-scan.ply'],
    });
    expect((await live.next()).data.changed.node.kind).toBe('CREATED');
    await live.close();
  });

  it('are all told above', () => expect([...unused.keys()]).toEqual([]));
});

describe('the other pages', () => {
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
      // The demo itself, which its own rule on private addresses keeps it from posting to.
      url: `http://localhost:${new URL(demo.url).port}/hook`,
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

  it.each(pages)('%s links only to pages and headings that exist', (page) => {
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

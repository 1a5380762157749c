import { buildings } from '../../sandbox/buildings/index.js';
import { type RexStandIn, startRex } from '../../sandbox/rex/index.js';
import { smallModel } from '../../sandbox/rex/small-model.js';
import { startGateway, type TestGateway } from '../support/gateway.js';

export let rex: RexStandIn;
export let gateway: TestGateway;

// Importing this module gives a test file one stand-in and one gateway. Each test makes the
// projects that it needs, and all but the demo's are removed after it.
const demo = new Set<number>();

beforeAll(async () => {
  rex = await startRex({ buildings: buildings.slice(0, 1) });
  gateway = await startGateway({ config: { sources: { ar: rex.source } } });
  for (const id of rex.state.projects.keys()) demo.add(id);
});

afterEach(async () => {
  rex.switches.reset();
  rex.state.isLaterInstallation = false;
  rex.state.projections.add('detailedList').add('linkedList');
  const made = [...rex.state.projects.values()].filter(({ id }) => !demo.has(id));
  for (const { id } of made) rex.state.removeProject(id);
  await gateway.gateway.platform.sources.get('ar').index.remove('Project', ...made.map(projectUrn));
});

afterAll(async () => {
  await gateway.close();
  await rex.close();
});

export const projectUrn = ({ id }: { id: number }) => `robotic-eyes:project:${id}`;
export const fileUrn = ({ id }: { id: number }) => `robotic-eyes:project-file:${id}`;
export const referenceUrn = ({ id }: { id: number }) => `robotic-eyes:rex-reference:${id}`;

export const placed = (coordinates: number[], rotation = {}) => ({
  position: { type: 'Point' as const, coordinates },
  rotation: { x: 0, y: 0, z: 0, ...rotation },
});

let projects = 0;
export const newProject = (fields = {}) =>
  rex.state.addProject({ name: `Project ${++projects}`, ...fields });

/** Makes a project with a root, a floor below it, and below that a model on its own reference. */
export function furnishedProject() {
  const project = newProject();
  const root = rex.state.addReference(project.id, { name: 'Site' });
  const floor = rex.state.addReference(project.id, { name: 'Floor 1', type: 'group' });
  const anchor = rex.state.addReference(project.id, { type: 'file', parent: floor });
  const file = rex.state.addFile(project.id, { name: 'Stairs', type: 'rex', reference: anchor });
  return { project, root, floor, anchor, file };
}

/** Queries `rex` with an empty cache, so that `calls` then lists the requests that it needed. */
export async function live(selection: string) {
  await startAfresh();
  return (await gateway.data(`{ rex { ${selection} } }`)).rex;
}

export async function startAfresh() {
  await gateway.gateway.platform.cache.clear();
  rex.requests.clear();
}

export const calls = () =>
  rex.requests.list().map(({ method, path }) => `${method} ${path.replace('/api/v2', '')}`);

export const writes = () => calls().filter((call) => !call.startsWith('GET'));

/** Reads from the index the unified project for one of the stand-in's projects. */
export async function indexed(project: { id: number }, selection = 'id') {
  const filter = `{ externalIds: ["${projectUrn(project)}"] }`;
  const { projects } = await gateway.data(
    `{ projects(filter: ${filter}) { nodes { ${selection} } } }`,
  );
  return projects.nodes[0];
}

export async function synced(project: { id: number }, selection?: string) {
  await gateway.sync('ar');
  return indexed(project, selection);
}

/** Fails if a sync finds anything that the mutations before it did not put in the index. */
export async function expectIndexCurrent() {
  const latest = '{ changes(last: 5) { edges { cursor node { kind nodeType name } } } }';
  const before = await gateway.data(latest);
  expect(await gateway.sync('ar')).toMatchObject({ status: 'SUCCEEDED' });
  expect(await gateway.data(latest)).toEqual(before);
}

export const modelBytes = () => smallModel.bytes();
export const uploadModel = async (name = 'chair.rex') => gateway.upload(name, await modelBytes());

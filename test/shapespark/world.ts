import { defaultLimits } from '../../mesh/checks/limits.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { type DashStandIn, startDash } from '../../sandbox/dash/index.js';
import { type ShapesparkStandIn, startShapespark } from '../../sandbox/shapespark/index.js';
import { type Client, eventually, startGateway, type TestGateway } from '../support/gateway.js';

// Importing this module gives a test file one gateway and its stand-ins. Each test works on
// Shapespark users of its own.
export let vendor: ShapesparkStandIn;
export let state: ShapesparkStandIn['state'];
/** Another of Shapespark's clients, of which the gateway has only one user's token. */
export let lone: ShapesparkStandIn;
export let sources: Record<'tours' | 'lone' | 'brand', object>;
export let gateway: TestGateway;
let dash: DashStandIn;

beforeAll(async () => {
  vendor = await startShapespark();
  state = vendor.state;

  lone = await startShapespark({ buildings: [] });
  const { token } = lone.state.addUser('solo');
  lone.state.addScene('solo', 'loft');

  dash = await startDash();
  sources = {
    tours: vendor.source,
    lone: { vendor: 'shapespark', baseUrl: lone.source.baseUrl, username: 'solo', token },
    brand: dash.source,
  };
  gateway = await startGateway({ config: { sources } });
});

beforeEach(() => {
  for (const standIn of [vendor, lone]) {
    standIn.switches.reset();
    standIn.storage.switches.reset();
    standIn.requests.clear();
    standIn.storage.requests.clear();
    standIn.state.importMs = 1;
  }
});

afterAll(async () => {
  await gateway.close();
  await Promise.all([vendor.close(), lone.close(), dash.close()]);
});

export function mutate(name: string, input: object, selection?: string) {
  return gateway.mutate(name, { source: 'tours', ...input }, selection);
}

export async function read(selection: string, source = 'tours') {
  return (await gateway.data(`{ shapespark(source: "${source}") { ${selection} } }`)).shapespark;
}

/** Clears the gateway's cache of Shapespark's replies, as any write does. */
export async function clearCache() {
  await mutate('shapesparkValidateUser', { username: 'nobody', email: 'nobody@example.org' });
  vendor.requests.clear();
}

let users = 0;

/** Creates a user through the gateway, which therefore holds the user's token. */
export async function newUser(plan?: string) {
  const username = `user-${++users}`;
  const input = { username, email: `${username}@example.org`, plan };
  const { user } = await mutate('shapesparkCreateUser', input, 'user { project { id } }');
  vendor.requests.clear();
  return { username, projectId: user.project.id as string };
}

export async function projectNamed(name: string) {
  const { projects } = await gateway.data(`{ projects(first: 250) { nodes { id name externalId
    sites { id } scenes { nodes { id name state viewerUrl thumbnailUrl } } } } }`);
  return projects.nodes.find((project: any) => project.name === name);
}

export async function expectSyncToChangeNothing(username: string) {
  const before = await projectNamed(username);
  expect((await gateway.sync('tours')).status).toBe('SUCCEEDED');
  expect(await projectNamed(username)).toEqual(before);
}

export const jobFields = `job { id status error { code message } warnings { code message }
  file { id name } scene { id state viewerUrl } }`;

export async function jobNow(id: string) {
  const query = `query ($id: ID!) { ${jobFields.replace('job', 'job(id: $id)')} }`;
  return (await gateway.data(query, { id })).job;
}

export function endOf(id: string) {
  return eventually(async () => {
    const job = await jobNow(id);
    return !['QUEUED', 'RUNNING'].includes(job.status) && job;
  });
}

export function writesTo({ requests }: typeof vendor) {
  const writes = requests.list().filter(({ method }) => method !== 'GET');
  return writes.map(({ method, path }) => `${method} ${path}`);
}

export async function uploadZip(files: Record<string, string | Uint8Array>, as: Client = gateway) {
  const entries = Object.entries(files).map(([name, bytes]) => ({
    name,
    bytes: Buffer.from(bytes),
  }));
  return as.upload('archive.zip', await writeZip(entries));
}

export async function unzip(fileId: string) {
  const entries = await readZip(await gateway.download(fileId), defaultLimits);
  return new Map(entries.map(({ name, bytes }) => [name, Buffer.from(bytes)]));
}

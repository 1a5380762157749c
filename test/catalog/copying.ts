// What the tests of copies share: origins that can change at a vendor, and views of their copies.
import { type Client, eventually } from '../support/gateway.js';
import { walk, type World } from '../support/world.js';
import { fileOf, newProject } from './models.js';

/** A right triangle whose legs are `size` long. */
export const triangle = (size: number) => `v 0 0 0\nv ${size} 0 0\nv 0 ${size} 0\nf 1 2 3\n`;

/** The call by which REX takes a file's content. */
export const rexUpload = { method: 'POST', path: '*/file' };

let projects = 0;
export const freshProject = ({ gateway }: World, source: string) =>
  newProject(gateway, source, `Wing ${++projects}`);

/** Puts files in a new Dash project behind the gateway's back. The first is the origin. */
export async function originAt(world: World, files: Record<string, string>) {
  const { gateway, sandbox } = world;
  const { state } = sandbox.dash;
  const folderId = state.addFolder(`Design ${++projects}`);
  const keys = Object.fromEntries(
    Object.entries(files).map(([name, data]) => [
      name,
      state.addAsset({ name, data, folderIds: [folderId] }),
    ]),
  );
  await gateway.sync('brand');
  const [first] = Object.keys(files);
  const filter = { externalIds: [keys[first]] };
  const [asset] = await walk(
    gateway,
    'assets',
    { filter },
    'id currentFile { id } projects { nodes { id } }',
  );
  return {
    folderId,
    key: keys[first],
    assetId: asset.id as string,
    fileId: asset.currentFile.id as string,
    projectId: asset.projects.nodes[0].id as string,
    async change(data: string, name = first) {
      state.replaceFile(keys[name], { name, data });
      await gateway.sync('brand');
    },
  };
}

export async function currentOf(client: Client, assetId: string) {
  const { asset } = await client.data(`{ asset(id: "${assetId}") { currentFile {
    id name isOutdated isKeptUpdated derivedFrom { id } updateProblem { code message retryAt } } } }`);
  return asset.currentFile;
}

export async function textOf(client: Client, assetId: string) {
  return String(await client.download((await currentOf(client, assetId)).id));
}

export const caughtUp = (client: Client, assetId: string) =>
  eventually(async () => {
    const file = await currentOf(client, assetId);
    return file.derivedFrom && !file.isOutdated && file;
  });

export async function areaOf(client: Client, fileId: string): Promise<number> {
  const input = { fileId, waitSeconds: 60 };
  const { job } = await client.mutate('inspectMesh', input, 'job { mesh { surfaceArea } }');
  return job.mesh.surfaceArea;
}

export async function versionCountOf(client: Client, fileId: string): Promise<number> {
  return (await fileOf(client, fileId, 'asset { versions { totalCount } }')).asset.versions
    .totalCount;
}

/** Returns the code that a mutation was refused with, having checked that it started no job. */
export async function refusalOf(client: Client, mutation: string, input: object) {
  const { job, userErrors } = await client.mutate(mutation, input, 'job { id }');
  expect(job).toBeNull();
  return userErrors[0];
}

/** Syncs first, so that whatever is at the vendor shows. */
export async function fileNamesIn({ gateway }: World, source: string, projectId: string) {
  await gateway.sync(source);
  const files = await walk(gateway, 'files', { filter: { projectIds: [projectId] } });
  return files.map(({ name }) => name).sort();
}

/** Makes a key for a new site of these projects. */
export async function partnerOf({ gateway }: World, projectIds: string[]) {
  const input = { name: `Site ${++projects}`, projectIds };
  const { site } = await gateway.mutate('createSite', input, 'site { id }');
  const key = await gateway.withNewKey(['READ', 'WRITE', 'CONVERT'], [site.id]);
  return Object.assign(key, { siteId: site.id as string });
}

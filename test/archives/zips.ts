// Asks for archives, and opens them with yauzl, which refuses a path that climbs and a wrong size.
import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import type { Client } from '../support/client.js';
import { walk, type World } from '../support/world.js';

export const JOB = `job { id status error { code message retryable } warnings { code message }
  file { id name kind } }`;

export async function unzip(bytes: Buffer) {
  const zip = await yauzl.fromBufferPromise(bytes, { strictFileNames: true });
  const entries: Record<string, string> = {};
  for await (const entry of zip.eachEntry()) {
    expect(entries).not.toHaveProperty([entry.fileName]);
    entries[entry.fileName] = String(await buffer(await zip.openReadStreamPromise(entry)));
  }
  return entries;
}

export async function archiveOf(client: Client, input: object) {
  const { job, userErrors } = await client.mutate(
    'createArchive',
    { waitSeconds: 60, ...input },
    JOB,
  );
  expect(userErrors).toEqual([]);
  expect(job.error).toBeNull();
  const codes = job.warnings.map(({ code }: any) => code) as string[];
  return { ...job, codes, entries: await unzip(await client.download(job.file.id)) };
}

let projects = 0;

/** Fills a new Dash project with `[path, content]` pairs. A path's steps may be given as a list. */
export async function dashProject(
  { gateway, sandbox }: World,
  files: [string | string[], string][],
) {
  const { state } = sandbox.dash;
  const name = `Pier ${++projects}`;
  const folderId = state.addFolder(name);
  const keys = files.map(([path, data]) => {
    const steps = Array.isArray(path) ? path : path.split('/');
    const folderIds = [state.optionAt(state.folderField, [name, ...steps.slice(0, -1)])];
    return state.addAsset({ name: steps.at(-1)!, data, folderIds });
  });
  await gateway.sync('brand');
  const [{ id }] = await walk(gateway, 'projects', { filter: { externalIds: [folderId] } });
  const filter = { projectIds: [id as string] };
  const found = await walk(gateway, 'assets', { filter }, 'id externalId currentFile { id }');
  const assets = keys.map((key) => found.find(({ externalId }) => externalId === key));
  return {
    ...{ id: id as string, name, folderId, keys, filter },
    assetIds: assets.map((asset) => asset.id as string),
    fileIds: assets.map((asset) => asset.currentFile.id as string),
  };
}

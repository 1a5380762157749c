import type { Client } from '../support/client.js';
import { World } from './world.js';

describe('an asset in two sites', () => {
  const world = new World();
  let folderIds: string[];
  let projectId: string;
  let oneSite: Client;
  let bothSites: Client;

  beforeAll(async () => {
    folderIds = ['North wing', 'South wing'].map((name) => world.state.addFolder(name));
    await world.sync();
    const siteIds: string[] = [];
    for (const folderId of folderIds) {
      const { id, name } = await world.listed('projects', folderId, 'id name');
      const { site } = await world.write('createSite', { name, projectIds: [id] }, 'site { id }');
      siteIds.push(site.id);
      projectId ??= id;
    }
    const scopes = ['READ', 'CONVERT', 'WRITE'];
    oneSite = await world.gateway.withNewKey(scopes, siteIds.slice(0, 1));
    bothSites = await world.gateway.withNewKey(scopes, siteIds);
  });

  /** Adds a version to a new asset, renames it and bins it. */
  async function changeEveryWay(key: Client, folders: string[]) {
    const [dashId] = await world.add({ name: 'plan.txt', folderIds: folders });
    const { id } = await world.listed('assets', dashId);
    const fileId = await key.upload('revised.txt', 'Revised');
    const payloads = [
      await key.mutate('copyFile', { fileId, projectId, assetId: id, waitSeconds: 60 }),
      await key.mutate('renameAsset', { id, name: 'Ours' }),
      await key.mutate('deleteAsset', { id }),
    ];
    return {
      userErrors: payloads.flatMap(({ userErrors }) => userErrors),
      asset: await world.listed('assets', dashId, 'name lifecycle currentFile { name }'),
    };
  }

  const changed = {
    userErrors: [],
    asset: { name: 'Ours', lifecycle: 'BINNED', currentFile: { name: 'revised.txt' } },
  };

  it('refuses each change by a key that has only one of them, and never names the other', async () => {
    const { userErrors, asset } = await changeEveryWay(oneSite, folderIds);

    expect(userErrors).toMatchObject([
      { code: 'ASSET_SHARED', field: ['assetId'] },
      { code: 'ASSET_SHARED', field: ['id'] },
      { code: 'ASSET_SHARED', field: ['id'] },
    ]);
    expect(JSON.stringify(userErrors)).not.toContain('South');
    expect(asset).toEqual({
      name: 'plan.txt',
      lifecycle: 'LIVE',
      currentFile: { name: 'plan.txt' },
    });
    expect(world.calls()).toEqual([]);
  });

  it('lets a key that has both change it', async () => {
    expect(await changeEveryWay(bothSites, folderIds)).toEqual(changed);
  });

  it('does not keep a key from an asset that is in its own site alone', async () => {
    expect(await changeEveryWay(oneSite, folderIds.slice(0, 1))).toEqual(changed);
  });
});

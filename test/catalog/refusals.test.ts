import { buildings } from '../../sandbox/buildings/index.js';
import { smallModel } from '../../sandbox/rex/small-model.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { createSite, idOf, useWorld, walk } from '../support/world.js';

const [building] = buildings;
const world = useWorld({
  buildings: [building],
  seed({ dash: { state } }) {
    state.addAsset({ name: 'sign.txt', folderIds: [state.addFolder('North/South')] });
  },
});

const plyOf = (faces: number) =>
  `ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z
element face ${faces}\nproperty list uchar int vertex_indices\nend_header
0 0 0\n1 0 0\n0 1 0\n${'3 0 1 2\n'.repeat(faces)}`;

const projectAt = (vendor: keyof typeof building.projectNames) =>
  idOf(world.gateway, 'projects', building.projectNames[vendor], {
    vendors: [vendor.toUpperCase()],
  });
const capabilitiesOf = async (id: string) =>
  (await world.gateway.data(`{ project(id: "${id}") { capabilities } }`)).project.capabilities;
const statusOf = async (
  mutation: string,
  input: object,
  client = world.gateway.as(world.gateway.key),
) => (await client.mutate(mutation, { ...input, waitSeconds: 60 }, 'job { status }')).job?.status;

/** Returns a mutation's user errors, and fails if it made a job or called a vendor. */
async function refusalOf(mutation: string, input: object) {
  const { cintoo, rex, dash, shapespark } = world.sandbox;
  const effects = async () => [
    [cintoo, rex, dash, shapespark].map(({ requests }) => requests.total),
    await world.gateway.data('{ jobs(first: 250) { nodes { id } } }'),
  ];
  const before = await effects();
  const { userErrors } = await world.gateway.mutate(mutation, input);
  expect(await effects()).toEqual(before);
  return userErrors;
}

describe('a key with WRITE and no CONVERT', () => {
  it('uploads, delivers and deletes its own files, and runs no geometry job', async () => {
    const { gateway } = world;
    const siteId = await createSite(gateway, 'Site', [building.projectNames.rex]);
    const key = await gateway.withNewKey(['READ', 'WRITE'], [siteId]);
    const fileId = await key.upload('manual.pdf', '%PDF');
    const inline = { name: 't.obj', base64: Buffer.from(TRIANGLE_OBJ).toString('base64') };
    const { file } = await key.mutate('createFile', inline, 'file { id }');

    expect(await statusOf('copyFile', { fileId, projectId: await projectAt('rex') }, key)).toBe(
      'SUCCEEDED',
    );
    await expect(key.mutate('convertMesh', { fileId: file.id, format: 'GLB' })).rejects.toThrow(
      'needs the scope CONVERT',
    );
    const stranger = await gateway.withNewKey(['READ', 'WRITE']);
    await expect(stranger.mutate('deleteFile', file)).rejects.toThrow("another caller's file");
    expect((await key.mutate('deleteFile', file, 'deletedId')).deletedId).toBe(file.id);
  });
});

describe('what is known to fail is refused before any job or call', () => {
  it.each([
    ['rex', 'oak.mtl', 'newmtl oak', null, 'UNSUPPORTED_FORMAT', 'fileId'],
    ['rex', 'oak.png', 'PNG', null, 'UNSUPPORTED_FORMAT', 'fileId'],
    ['rex', 'tower.rvt', 'Revit', null, 'NOT_SUPPORTED', 'fileId'],
    ['rex', 'manual.pdf', '%PDF', 'REX', 'UNKNOWN_FORMAT', 'fileId'],
    ['rex', 'empty.obj', '', null, 'NO_GEOMETRY', 'fileId'],
    ['dash', 'empty.txt', '', null, 'INVALID_INPUT', 'fileId'],
    ['dash', 'tower.rvt', 'Revit', 'GLB', 'UNKNOWN_FORMAT', 'fileId'],
    ['dash', 'scan.ply', plyOf(0), 'STL', 'NO_GEOMETRY', 'fileId'],
    ['cintoo', 'README', 'Text', null, 'INVALID_INPUT', 'name'],
    ['shapespark', 'scan.e57', 'E57', null, 'NOT_SUPPORTED', 'projectId'],
  ] as const)('a copy to %s of %s', async (vendor, name, content, convertTo, code, field) => {
    const fileId = await world.gateway.upload(name, content);
    const input = { fileId, projectId: await projectAt(vendor), convertTo };
    expect(await refusalOf('copyFile', input)).toMatchObject([{ code, field: [field] }]);
  });

  it.each([
    ['scan.e57', 'E57', 'NO_GEOMETRY'],
    ['scan.ply', plyOf(0), 'NO_GEOMETRY'],
    ['oak.mtl', 'newmtl oak', 'UNKNOWN_FORMAT'],
    ['notes.txt', 'Dear all', 'UNKNOWN_FORMAT'],
    ['tower.rvt', 'Revit', 'UNKNOWN_FORMAT'],
  ])('a scene from %s', async (name, content, code) => {
    const fileId = await world.gateway.upload(name, content);
    const input = { fileId, projectId: await projectAt('shapespark'), name: 'annex' };
    expect(await refusalOf('publishScene', input)).toEqual([
      { code, field: ['fileId'], message: expect.stringContaining(name) },
    ]);
  });

  it("a scene from a vendor's scan", async () => {
    const [{ id }] = await walk(world.gateway, 'files', { filter: { kinds: ['POINT_CLOUD'] } });
    const input = { fileId: id, projectId: await projectAt('shapespark'), name: 'annex' };
    expect(await refusalOf('publishScene', input)).toMatchObject([{ code: 'NO_GEOMETRY' }]);
  });

  it.each([
    ['a PLY with faces', 'mesh.ply', plyOf(1), 'STL'],
    ['a point cloud for a format that holds points', 'scan.ply', plyOf(0), 'GLB'],
    ['a model under a wrong name', 'model.obj.txt', TRIANGLE_OBJ, 'GLB'],
  ])('but not %s', async (_, name, content, convertTo) => {
    const fileId = await world.gateway.upload(name, content);
    const input = { fileId, projectId: await projectAt('dash'), convertTo };
    expect(await statusOf('copyFile', input)).toBe('SUCCEEDED');
  });
});

describe("a project's capabilities", () => {
  it('follow the rights of a REX share, and so do its writes', async () => {
    const { gateway, sandbox } = world;
    const projectId = await idOf(gateway, 'projects', 'Marker guide');
    const [{ externalId }] = await walk(
      gateway,
      'projects',
      { filter: { search: 'Marker guide' } },
      'externalId',
    );
    const [{ id }] = await walk(gateway, 'assets', { filter: { projectIds: [projectId] } });
    const fileId = await gateway.upload('chair.rex', await smallModel.bytes());
    const readOnly = [
      { code: 'VENDOR_FORBIDDEN', message: expect.stringContaining('only to read') },
    ];

    expect(await capabilitiesOf(projectId)).toEqual(['EXPORT_SCENE']);
    expect(await refusalOf('copyFile', { fileId, projectId })).toMatchObject(readOnly);
    expect(await refusalOf('renameAsset', { id, name: 'Other' })).toMatchObject(readOnly);
    expect(await refusalOf('deleteAsset', { id })).toMatchObject(readOnly);
    expect(await refusalOf('rexUploadModel', { fileId, projectId: externalId })).toMatchObject(
      readOnly,
    );

    const { projects, users } = sandbox.rex.state;
    const share = [...projects.values()].find(({ name }) => name === 'Marker guide')!;
    share.shares.set(users[0].userId, 'WRITE');
    await gateway.sync('ar');
    expect(await statusOf('copyFile', { fileId, projectId })).toBe('SUCCEEDED');
    expect(await capabilitiesOf(projectId)).toEqual([
      'RECEIVE_FILE',
      'RENAME_ASSET',
      'DELETE_ASSET',
      'EXPORT_SCENE',
    ]);
  });

  it('leave out new assets in a Dash folder that no path can spell, but not new versions', async () => {
    const { gateway } = world;
    const projectId = await idOf(gateway, 'projects', 'North/South');
    const [{ id }] = await walk(gateway, 'assets', { filter: { projectIds: [projectId] } });
    const input = { projectId, fileId: await gateway.upload('sign.txt', 'Keep out') };

    expect(await capabilitiesOf(projectId)).toEqual([
      'ADD_VERSION',
      'RENAME_ASSET',
      'MOVE_ASSET',
      'DELETE_ASSET',
    ]);
    expect(await refusalOf('copyFile', input)).toMatchObject([{ field: ['projectId'] }]);
    expect(await statusOf('copyFile', { ...input, assetId: id })).toBe('SUCCEEDED');
  });
});

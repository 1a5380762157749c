import { createHash } from 'node:crypto';
import { pluck, useWorld } from './world.js';

const world = useWorld();
const withRoof = () =>
  world.newProject((project) => {
    const workzone = world.state.addWorkzone(project, { name: 'Roof' });
    const gutter = world.state.addWorkzone(project, { name: 'Gutter', parent: workzone });
    world.state.addFile(project, { name: 'pipe.obj', workzone: gutter });
  });

const picture = Buffer.from('the bytes of a picture');
const md5 = createHash('md5').update(picture).digest('hex');
const file = { name: 'Cover.PNG', size: picture.length, md5 };

/** Asks for an upload URL and sends the picture there, as a user would. */
async function sendPicture(mutation: string, ids: object) {
  const selection = 'target { url headers { name value } }';
  const { target } = await world.change(mutation, { ...ids, file }, selection);
  const headers = target.headers.map(({ name, value }: any) => [name, value]);
  return (await fetch(target.url, { method: 'PUT', headers, body: picture })).status;
}

describe('measurements', () => {
  it('are listed by project and by zone in one call, without the deleted', async () => {
    const { harbour } = world;
    const [headroom] = harbour.measurements!;
    const deleted = { at: new Date(), by: harbour.owner };
    harbour.measurements!.push({ ...headroom, ...world.state.newIdentity('measurement'), deleted });
    const { measurements, workzones } = await world.project(
      harbour.id,
      `measurements { nodes { name length endPoint { z } scan { category } thumbnail { url } } }
      workzones(first: 2) { nodes { measurements { totalCount } } }`,
    );

    expect(measurements.nodes).toEqual([
      {
        name: 'Headroom',
        length: 2.75,
        endPoint: { z: 2.75 },
        scan: { category: 'scan' },
        thumbnail: null,
      },
    ]);
    expect(pluck(workzones, 'measurements')).toEqual([{ totalCount: 1 }, { totalCount: 0 }]);
    expect(world.calls().filter((call) => call.endsWith('measurements'))).toHaveLength(1);
  });
});

describe('a crop', () => {
  const viewFields = 'box cameraBox rotation cameraType cameraState scan layers oview settings';
  const fields = `id name view { ${viewFields} } workzone { name } thumbnail { url }`;

  async function cropped() {
    const { crops } = await world.project(world.harbour.id, `crops { nodes { ${fields} } }`);
    const view = { ...crops.nodes[0].view, layers: 'all', oview: 2, settings: 'dark' };
    const { project, projectId } = await withRoof();
    const input = { projectId, name: 'Flue', view, thumbnailBlobName: project.files[0].blobName };
    const { crop } = await world.change('cintooCreateCrop', input, `crop { ${fields} }`);
    return { project, view, crop, ids: { projectId, cropId: crop.id } };
  }

  it("is made from another's view, and keeps it and its picture when it is moved", async () => {
    const { project, view, crop, ids } = await cropped();
    expect(crop).toMatchObject({ view, workzone: { name: project.name } });

    const workzoneId = project.workzones[1].uuid;
    await world.change('cintooUpdateCrop', { ...ids, workzoneId });
    expect(
      await world.project(
        ids.projectId,
        `crop(id: "${crop.id}") { ${fields} } workzone(id: "${workzoneId}") { crops { totalCount } }`,
      ),
    ).toEqual({
      crop: { ...crop, workzone: { name: 'Roof' }, thumbnail: { url: expect.any(String) } },
      workzone: { crops: { totalCount: 1 } },
    });
  });

  it('takes the upload of a picture, loses its picture to null, and is deleted', async () => {
    const { project, ids } = await cropped();
    const cleared = { ...ids, thumbnailBlobName: null };

    expect(await sendPicture('cintooSignCropCover', ids)).toBe(201);
    expect(await world.change('cintooUpdateCrop', cleared, 'crop { thumbnail { url } }')).toEqual({
      crop: { thumbnail: null },
    });
    await world.change('cintooDeleteCrop', ids);
    expect(project.crops).toEqual([]);
  });
});

describe("a project's cover", () => {
  it('is put in place once it is sent, and shows in the unified graph at once', async () => {
    const { projectId, unifiedId } = await withRoof();
    const input = { projectId, file };
    expect(await world.userErrorCodes('cintooRegisterProjectCover', input)).toEqual([
      'invalid-input',
    ]);

    await sendPicture('cintooSignProjectCover', { projectId });
    await world.change('cintooRegisterProjectCover', input);
    const { project } = await world.gateway.data(
      `{ project(id: "${unifiedId}") { thumbnailUrl cintoo { cover { url } } } }`,
    );

    expect(await (await fetch(project.cintoo.cover.url)).text()).toBe(picture.toString());
    expect(project.thumbnailUrl).toEqual(expect.any(String));
    await world.expectIndexUpToDate();
  });
});

describe('a copy of a work zone', () => {
  beforeEach(() => void (world.state.backgroundMilliseconds = 0));

  async function roofToCopy() {
    const { project, projectId } = await withRoof();
    return { project, input: { projectId, workzoneId: project.workzones[1].uuid, name: 'Annex' } };
  }

  it('lands in another project in its own time, and no second one starts meanwhile', async () => {
    const { input } = await roofToCopy();
    const { project, projectId, unifiedId } = await withRoof();
    const copy = { ...input, toProjectId: project.uuid, toWorkzoneId: project.workzones[1].id };
    world.state.backgroundMilliseconds = Infinity;

    expect(await world.change('cintooCopyWorkzone', copy, 'isAccepted')).toEqual({
      isAccepted: true,
    });
    expect(await world.userErrorCodes('cintooCopyWorkzone', copy)).toEqual(['invalid-input']);
    expect(await world.project(projectId, 'files { totalCount }')).toEqual({
      files: { totalCount: 1 },
    });

    world.state.backgroundMilliseconds = 0;
    await world.gateway.sync('survey');
    const found = await world.gateway.data(
      `{ project(id: "${unifiedId}") { assets { nodes { path } } } }`,
    );
    expect(pluck(found.project.assets, 'path').sort()).toEqual([
      ['Roof', 'Annex', 'Gutter'],
      ['Roof', 'Gutter'],
    ]);
  });

  it("becomes a new project, on the source's plan if one is set", async () => {
    const { input } = await roofToCopy();
    const trial = world.account.subscriptions[1];
    const gateway = await world.gatewayOf(world.account.owner, { subscriptionId: trial.id });
    await gateway.mutate('cintooCopyWorkzone', input);

    expect(
      await world.inAccount(`subscription(id: "${trial.id}") { projects { nodes { name } } }`),
    ).toEqual({ subscription: { projects: { nodes: [{ name: 'Annex' }] } } });
  });

  it('is refused to a Cintoo user who has rights on only one of the two projects', async () => {
    const { project, input } = await roofToCopy();
    const { users, roles } = world.account;
    const other = await withRoof();
    project.owner = users[3];
    other.project.memberships.push({
      member: users[3],
      workzone: other.project.workzones[0],
      role: roles[1],
    });
    const gateway = await world.gatewayOf(users[3]);

    expect(
      await gateway.mutate('cintooCopyWorkzone', { ...input, toProjectId: other.projectId }),
    ).toMatchObject({ userErrors: [{ code: 'copy-workzone-forbidden' }] });
  });

  it("does not reach a project outside the source's account", async () => {
    const { input } = await roofToCopy();
    const account = world.state.addAccount('Other Surveying');
    const toProjectId = world.state.addProject({ name: 'Theirs', account }).id;
    const gateway = await world.gatewayOf(world.account.owner, { accountId: world.account.id });
    const { userErrors } = await gateway.mutate('cintooCopyWorkzone', { ...input, toProjectId });
    world.state.accounts.pop();

    expect(userErrors).toMatchObject([{ code: 'NOT_FOUND', field: ['toProjectId'] }]);
    expect(world.calls().filter((call) => call.endsWith('/copy'))).toEqual([]);
  });
});

describe('the usage report', () => {
  it('counts by day, person and project, and enters no project', async () => {
    const { format } = world.harbour.measurements![0].scan!;
    const { project } = await world.newProject((it) => {
      for (const day of ['01', '02', '02', '03']) {
        const createdAt = new Date(`2001-05-${day}T12:00:00Z`);
        world.state.addFile(it, { name: 'station.e57', format, createdAt });
      }
    });
    world.state.removeProject(project.id);
    const { subscription } = await world.inAccount(`subscription(id: "${project.subscription.id}") {
      live: usage(until: "2001-05-03") { totalCount }
      usage(from: "2001-05-02", until: "2001-05-02", includeDeleted: true) {
        nodes { date scansUploaded user { email } project { name } } } }`);

    expect(subscription.live.totalCount).toBe(0);
    expect(subscription.usage.nodes).toEqual([
      {
        date: '2001-05-02',
        scansUploaded: 2,
        user: { email: 'owner@example.com' },
        project: { name: project.name },
      },
    ]);
    expect(world.calls().filter((call) => call.includes('/projects/'))).toEqual([]);
  });
});

describe('the lists of values', () => {
  it('name what other calls take, and find a grid by its name or its code', async () => {
    const { cintoo } = await world.gateway.data(`{ cintoo {
      permissions detectionClasses { name category }
      byName: spatialReferences(search: "british") { nodes { authName code isDeprecated } }
      byCode: spatialReferences(search: "epsg:3785") { nodes { id kind isDeprecated } } } }`);

    expect(cintoo.permissions).toContain('workzone:tags:write');
    expect(cintoo.detectionClasses).toContainEqual({ name: 'valve', category: 'piping' });
    expect(cintoo.byName.nodes).toEqual([{ authName: 'EPSG', code: '27700', isDeprecated: false }]);
    expect(cintoo.byCode.nodes).toEqual([
      { id: 'EPSG:3785', kind: 'PROJECTED_CRS', isDeprecated: true },
    ]);
  });
});

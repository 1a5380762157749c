import sharp from 'sharp';
import { buildings } from '../../sandbox/buildings/index.js';
import {
  asInput,
  everySetting,
  glbOf,
  gltfOf,
  picture,
  room,
  roomFiles,
  roomMtl,
  roomObj,
} from './models.js';
import {
  expectSyncToChangeNothing,
  gateway,
  jobFields,
  mutate,
  newUser,
  projectNamed,
  state,
  unzip,
  uploadZip,
  vendor,
  writesTo,
} from './world.js';

describe('publishScene', () => {
  let username: string;
  let projectId: string;
  let roomId: string;
  let scenes = 0;
  beforeAll(async () => {
    ({ username, projectId } = await newUser());
    roomId = await uploadZip(roomFiles);
  });

  const publish = (input: object, as: Pick<typeof gateway, 'mutate'> = gateway) =>
    as.mutate(
      'publishScene',
      { fileId: roomId, projectId, name: 'hall', waitSeconds: 60, ...input },
      jobFields,
    );

  /** What Shapespark received, which must have been fit to import. */
  async function received(input: object) {
    const name = `scene-${++scenes}`;
    const { job, userErrors } = await publish({ name, ...input });
    expect({ userErrors, job }).toMatchObject({
      userErrors: [],
      job: { status: 'SUCCEEDED', error: null },
    });
    const { files, extras, problems, unmatchedNames } = state.scene(username, name).lastImport!;
    expect([...problems, ...unmatchedNames]).toEqual([]);
    return {
      files,
      names: [...files.keys()].sort(),
      extras: extras as any,
      warnings: job.warnings,
    };
  }

  it("turns an OBJ in Dash, with the MTL beside it, into a scene that is in the project's list", async () => {
    const { files } = await gateway.data('{ files(first: 250) { nodes { id name } } }');
    const obj = files.nodes.find(({ name }: any) => /^casa.*\.obj$/i.test(name));
    const project = await projectNamed('casa-miramar');

    const { job } = await publish({ fileId: obj.id, projectId: project.id });

    expect(job).toMatchObject({ status: 'SUCCEEDED', file: null, scene: { state: 'READY' } });
    expect((await fetch(job.scene.viewerUrl)).status).toBe(200);
    expect((await projectNamed('casa-miramar')).scenes.nodes).toContainEqual(
      expect.objectContaining(job.scene),
    );
    const sent = state.scene('casa-miramar', 'hall').lastImport!.files;
    expect([...sent.keys()].map((name) => name.split('.').at(-1))).toEqual(['json', 'obj', 'mtl']);
    await expectSyncToChangeNothing('casa-miramar');
  });

  it('converts an IFC, and describes each of its materials', async () => {
    const ifc = buildings[3].files.cintoo.find(({ name }) => name.endsWith('.ifc'))!;

    const { files, names, extras } = await received({
      fileId: await gateway.upload('casa.ifc', await ifc.bytes()),
    });

    expect(names).toEqual(['casa.bin', 'casa.gltf', 'extras.json']);
    const namesOf = ({ materials }: any) => materials.map(({ name }: any) => name).sort();
    expect(namesOf(extras)).toEqual(namesOf(JSON.parse(files.get('casa.gltf')!.toString())));
  });

  it('sends every setting as given, and the model byte for byte', async () => {
    const { files, names, extras, warnings } = await received({ extras: asInput(everySetting) });

    expect(extras).toEqual(everySetting);
    expect(names).toEqual(['extras.json', 'grey.png', 'lamp.ies', 'room.mtl', 'room.obj']);
    expect(files.get('room.obj')!.toString()).toBe(roomObj);
    expect(warnings).toEqual([]);
  });

  it('keeps null apart from missing, omits other unset keys, and always writes metallic', async () => {
    const materials = [{ name: 'Oak', baseColorTexture: null, roughness: null, bumpTexture: null }];

    const { extras } = await received({
      extras: { sky: null, ambientOcclusion: null, title: null, views: null, materials },
    });

    expect(extras).toEqual({
      sky: null,
      ambientOcclusion: null,
      materials: [
        { name: 'Oak', roughness: 1, metallic: 0, baseColor: [1, 0, 0], baseColorTexture: null },
        { name: 'Plaster', roughness: 1, metallic: 0, baseColor: [1, 1, 1] },
      ],
    });
  });

  it("lays the caller's extras over the file's, sends them as extras.json, and writes triggers", async () => {
    const trigger = { type: 'node', nodeType: 'Floor' };
    const sidecar = {
      title: 'From the file',
      author: 'Acme',
      camera: { fov: 50, exposure: 1 },
      materials: [{ name: 'Oak', opacity: 0.5, roughnessTexture: { fileName: 'gone.png' } }],
      materialPickers: [{ name: 'Finish', options: [], trigger }],
    };
    const fileId = await gateway.upload('room.obj', roomObj);
    const companionFileIds = [
      await gateway.upload('room.mtl', roomMtl),
      await gateway.upload('room.json', JSON.stringify(sidecar)),
    ];
    const own = {
      title: 'From the caller',
      camera: { fov: 80 },
      materials: [{ name: 'Oak', roughness: 0.1 }],
    };

    const { names, extras } = await received({ fileId, companionFileIds, extras: own });

    expect(names).toEqual(['extras.json', 'room.mtl', 'room.obj']);
    expect(extras).toMatchObject({
      title: 'From the caller',
      author: 'Acme',
      camera: { fov: 80, exposure: 1 },
    });
    expect(extras.materials[0]).toEqual({
      name: 'Oak',
      roughness: 0.1,
      metallic: 0,
      baseColor: [1, 0, 0],
      opacity: 0.5,
    });
    expect(extras.materialPickers).toEqual([{ name: 'Finish', options: [], triggers: [trigger] }]);
  });

  it('sends a name as the model spells it, however the extras encode its accents', async () => {
    const [name, asOnMacs] = ['Béton', 'Béton'.normalize('NFD')];
    const fileId = await gateway.upload('wall.gltf', gltfOf({ materials: [{ name }] }));
    const options = [[{ toReplace: asOnMacs, toUse: asOnMacs }]];
    const triggers = [{ type: 'NODE', nodeType: 'Floor' }];

    const { extras } = await received({
      fileId,
      extras: {
        materials: [{ name: asOnMacs, roughness: 0.5 }],
        materialPickers: [{ name: 'Finish', options, triggers }],
      },
    });

    expect(extras.materials).toMatchObject([{ name, roughness: 0.5 }]);
    expect(extras.materialPickers[0].options).toEqual([[{ toReplace: name, toUse: name }]]);
  });

  const half = Math.SQRT1_2;
  const lit = gltfOf({
    nodes: [
      { name: 'North', camera: 0, translation: [1, 2, 3] },
      { name: 'West', camera: 0, rotation: [0, half, 0, half] },
      { name: 'Down, west at the top', camera: 0, rotation: [-0.5, 0.5, 0.5, 0.5] },
      ...['Spot', 'Bulb', 'Sun'].map((name, light) => ({
        name,
        translation: [0, 3, -1],
        rotation: [-half, 0, 0, half],
        extensions: { KHR_lights_punctual: { light } },
      })),
    ],
    cameras: [{ type: 'perspective', perspective: { yfov: Math.PI / 3, znear: 0.1 } }],
    extensionsUsed: ['KHR_lights_punctual'],
    extensions: {
      KHR_lights_punctual: {
        lights: [
          {
            type: 'spot',
            intensity: 400,
            color: [1, 0.5, 0],
            spot: { outerConeAngle: Math.PI / 6 },
          },
          { type: 'point', intensity: 100 },
          { type: 'directional', intensity: 2 },
        ],
      },
    },
  });

  it('derives views and lights with Z up, and takes them out of a model that it converts', async () => {
    const { files, extras } = await received({
      fileId: await gateway.upload('lit.glb', glbOf(lit)),
    });

    expect(extras.views).toEqual([
      { name: 'North', position: [1, -3, 2], rotation: [0, 0], fov: 60 },
      { name: 'West', position: [0, 0, 0], rotation: [90, 0], fov: 60 },
      { name: 'Down, west at the top', position: [0, 0, 0], rotation: [90, -90], fov: 60 },
    ]);
    const instances = [{ position: [0, 1, 3], rotation: [0, -90] }];
    expect(extras.lights).toEqual([
      { name: 'Spot', type: 'spot', strength: 25, color: [1, 0.5, 0], angle: 60, instances },
      { name: 'Bulb', type: 'point', strength: 6.25, color: [1, 1, 1], instances },
      { name: 'Sun', type: 'sun', strength: 8, color: [1, 1, 1], instances },
    ]);
    expect(files.get('lit.gltf')!.toString()).not.toMatch(/KHR_lights|"cameras"/);
  });

  it("edits a model's light by name, and lets a placed camera stand in for the model's", async () => {
    const lights = [{ name: 'Bulb', strength: 3, instances: [{ position: [0, 0, 0] }] }];
    const fileId = await gateway.upload('lit.gltf', lit);

    const { extras, warnings } = await received({
      fileId,
      extras: { lights, camera: { position: [5, 5, 2] } },
    });

    expect(extras.lights[1]).toMatchObject({ name: 'Bulb', type: 'point', strength: 3 });
    expect(extras.views).toBeUndefined();
    expect(warnings).toEqual([
      { code: 'SETTING_IGNORED', message: expect.stringContaining('lights[0].instances') },
    ]);
  });

  it('splits a packed texture into grey ones, and gives every material a name of its own', async () => {
    const packed = await picture([0, 60, 220]).png().toBuffer();
    const model = gltfOf({
      materials: [
        { name: 'Steel', pbrMetallicRoughness: { metallicRoughnessTexture: { index: 0 } } },
        { name: 'Steel', emissiveFactor: [1, 0.5, 0], doubleSided: true },
        { alphaMode: 'BLEND', pbrMetallicRoughness: { baseColorFactor: [0, 0, 1, 0.25] } },
      ],
      textures: [{ source: 0 }],
      images: [{ uri: 'packed.png' }],
    });

    const { files, extras } = await received({
      fileId: await uploadZip({ 'a.gltf': model, 'packed.png': packed }),
    });

    expect(extras.materials).toMatchObject([
      { name: 'Steel' },
      { name: 'Steel_2', emissionStrength: 1, baseColor: [1, 0.5, 0], doubleSided: true },
      { name: 'material', opacity: 0.25 },
    ]);
    const greyOf = async ({ fileName }: any) => [
      ...(await sharp(files.get(fileName)).raw().toBuffer()).subarray(0, 3),
    ];
    expect(await greyOf(extras.materials[0].roughnessTexture)).toEqual([60, 60, 60]);
    expect(await greyOf(extras.materials[0].metallicTexture)).toEqual([220, 220, 220]);
  });

  it('mends references that only a forgiving reader would follow, and recodes WebP', async () => {
    const fileId = await uploadZip({
      'export/room.obj': roomObj.replace('f 1 2 4', 'vt 0 0\nf 1/1 2/1 4/1'),
      'export/room.mtl': `${roomMtl}map_Kd C:\\Users\\me\\plaster.png\n`,
      'Textures/PLASTER.PNG': await picture().png().toBuffer(),
      'Textures/Sky.webp': await picture().webp().toBuffer(),
    });

    const { names, extras } = await received({
      fileId,
      extras: { sky: { texture: { fileName: 'textures\\sky.webp' } } },
    });

    expect(names).toEqual(['Sky.png', 'extras.json', 'room.bin', 'room.gltf', 'room_PLASTER.png']);
    expect(extras.sky.texture.fileName).toBe('Sky.png');
  });

  it.each([
    ['a backslash', 'parts\\oak.mtl', { 'parts/oak.mtl': roomMtl }],
    ['another letter case', 'OAK.MTL', { 'oak.mtl': roomMtl }],
    ['two libraries', 'a.mtl b.mtl', { 'a.mtl': 'newmtl Oak', 'b.mtl': 'newmtl Plaster' }],
  ])('converts an OBJ that names its materials with %s', async (_, line, libraries) => {
    const obj = roomObj.replace('room.mtl', line);

    const { names } = await received({
      fileId: await uploadZip({ 'room.obj': obj, ...libraries }),
    });

    expect(names).toEqual(['extras.json', 'room.bin', 'room.gltf']);
  });

  it('gives the archive of a dry run as a file, which imports as it is, and sends nothing', async () => {
    const { job } = await publish({ dryRun: true, extras: { title: 'Loft' } });

    expect(job).toMatchObject({ status: 'SUCCEEDED', scene: null, file: { name: 'hall.zip' } });
    expect(writesTo(vendor)).toEqual([]);
    expect(JSON.parse((await unzip(job.file.id)).get('extras.json')!.toString()).title).toBe(
      'Loft',
    );
    const imported = await mutate(
      'shapesparkImportScene',
      { username, name: 'dry', fileId: job.file.id },
      jobFields,
    );
    expect(imported.job.scene.state).toBe('READY');
  });

  it.each([
    [
      'an unknown material',
      { extras: { materials: [{ name: 'Ash' }] } },
      'INVALID_EXTRAS',
      'no material "Ash"',
    ],
    [
      'a missing texture',
      { extras: { sky: { texture: { fileName: 'sky.jpg' } } } },
      'INVALID_EXTRAS',
      '"sky.jpg" is not among',
    ],
    ['a file that is no model', { upload: ['notes', 'Dear all'] }, 'UNKNOWN_FORMAT', '"notes"'],
    [
      'a point cloud',
      { upload: ['scan.obj', 'v 0 0 0\nv 1 0 0\np 1 2\n'] },
      'NO_GEOMETRY',
      'no faces',
    ],
  ])('fails on %s before sending', async (_, { upload, ...input }: any, code, words) => {
    const { job } = await publish({
      ...input,
      ...(upload && { fileId: await gateway.upload(upload[0], upload[1]) }),
    });

    expect(job.error).toEqual({ code, message: expect.stringContaining(words) });
    expect(writesTo(vendor)).toEqual([]);
  });

  it("checks the plan before sending, in a dry run too, and lets a full plan's scene be replaced", async () => {
    const full = await newUser('trial');
    state.addScene(full.username, 'only');
    const codeOf = async (input: object) =>
      (await publish({ projectId: full.projectId, ...input })).job.error?.code;

    expect([await codeOf({}), await codeOf({ dryRun: true })]).toEqual([
      'sceneLimitExceeded',
      'sceneLimitExceeded',
    ]);
    expect(writesTo(vendor)).toEqual([]);
    expect(await codeOf({ name: 'only' })).toBeUndefined();
    state.user(full.username).subscription.active = false;
    expect(await codeOf({ name: 'only' })).toBe('trialExpired');
  });

  it('refuses at once what needs no model to be seen', async () => {
    state.addUser('no-token');
    await gateway.sync('tours');
    const { projects } = await gateway.data(
      '{ projects(first: 250) { nodes { id source { name } } } }',
    );
    const atDash = projects.nodes.find(({ source }: any) => source.name === 'brand');
    const errorsOf = async (input: object) => (await publish(input)).userErrors;

    expect(await errorsOf({ name: 'Café Hall' })).toMatchObject([
      { field: ['name'], message: expect.stringContaining('"cafe-hall"') },
    ]);
    expect(await errorsOf({ extras: { camera: { fov: 0 } } })).toMatchObject([
      { field: ['extras', 'camera', 'fov'] },
    ]);
    expect(await errorsOf({ extrasFileId: 'none' })).toMatchObject([
      { code: 'NOT_FOUND', field: ['extrasFileId'] },
    ]);
    expect(await errorsOf({ projectId: atDash.id })).toMatchObject([{ code: 'NOT_SUPPORTED' }]);
    const { id } = await projectNamed('no-token');
    expect(await errorsOf({ projectId: id })).toMatchObject([{ code: 'NO_USER_TOKEN' }]);
    const capabilitiesOf = async (projectId: string) =>
      (await gateway.data(`{ project(id: "${projectId}") { capabilities } }`)).project.capabilities;
    expect(await capabilitiesOf(id)).toEqual([]);
    expect(await capabilitiesOf((await newUser()).projectId)).toEqual(['PUBLISH_SCENE']);
  });

  it('lets a key limited to a site publish there, once for each idempotency key, and nowhere else', async () => {
    const own = await newUser();
    const { site } = await gateway.mutate('createSite', { name: 'Partner' }, 'site { id }');
    await gateway.mutate('linkToSite', { siteId: site.id, projectIds: [own.projectId] });
    const partner = await gateway.withNewKey(['READ', 'CONVERT', 'WRITE'], [site.id]);
    const input = {
      fileId: await uploadZip(room, partner),
      projectId: own.projectId,
      idempotencyKey: 'once',
    };

    const { job } = await publish(input, partner);

    expect(job.scene.state).toBe('READY');
    expect((await publish(input, partner)).job.id).toBe(job.id);
    expect((await publish({ ...input, projectId }, partner)).userErrors).toMatchObject([
      { code: 'NOT_FOUND', field: ['projectId'] },
    ]);
    expect((await publish({ ...input, fileId: roomId }, partner)).userErrors).toMatchObject([
      { code: 'NOT_FOUND', field: ['fileId'] },
    ]);
    await expect(publish(input, await gateway.withNewKey(['READ']))).rejects.toThrow('FORBIDDEN');
  });
});

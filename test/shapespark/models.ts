import sharp from 'sharp';

export const roomObj = `mtllib room.mtl
v 0 0 0
v 1 0 0
v 0 1 0
v 0 0 1
o Floor
usemtl Oak
f 1 2 3
o Wall
usemtl Plaster
f 1 2 4
`;

export const roomMtl = 'newmtl Oak\nKd 1 0 0\nnewmtl Plaster\nKd 1 1 1\n';

export const room = { 'room.obj': roomObj, 'room.mtl': roomMtl };

export function picture([r, g, b] = [10, 100, 200]) {
  return sharp({ create: { width: 2, height: 2, channels: 3, background: { r, g, b } } });
}

/** Builds a glTF with one triangle for each material, and any other properties that are given. */
export function gltfOf({ materials = [{ name: 'Oak' }], nodes = [], ...rest }: any = {}) {
  const corners = Buffer.from(new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0]).buffer);
  const attributes = { POSITION: 0, TEXCOORD_0: 1 };
  return JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [...Array(nodes.length + 1).keys()] }],
    nodes: [{ name: 'Floor', mesh: 0 }, ...nodes],
    meshes: [
      { primitives: materials.map((_: object, material: number) => ({ attributes, material })) },
    ],
    materials,
    accessors: [
      {
        bufferView: 0,
        componentType: 5126,
        count: 3,
        type: 'VEC3',
        min: [0, 0, 0],
        max: [1, 1, 0],
      },
      { bufferView: 0, componentType: 5126, count: 3, type: 'VEC2' },
    ],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [
      { byteLength: 36, uri: `data:application/octet-stream;base64,${corners.toString('base64')}` },
    ],
    ...rest,
  });
}

export function glbOf(gltf: string) {
  const json = Buffer.from(gltf.padEnd(Math.ceil(gltf.length / 4) * 4));
  const header = new Uint32Array([0x46546c67, 2, json.length + 20, json.length, 0x4e4f534a]);
  return Buffer.concat([Buffer.from(header.buffer), json]);
}

/** Uses every setting, and fits `room` with `roomFiles`. */
export const everySetting = {
  title: 'Café',
  author: 'Acme',
  authorHref: 'https://example.org/',
  materials: [
    {
      name: 'Oak',
      roughness: 0.25,
      metallic: 0.5,
      roughnessTexture: { fileName: 'grey.png', importAutoScale: false, importGpuCompress: false },
      metallicTexture: { fileName: 'grey.png' },
      bumpTexture: { fileName: 'grey.png' },
      bumpScale: -0.2,
      emissionStrength: 3,
      doubleSided: true,
      baseColor: [0.5, 0.25, 0],
      baseColorTexture: { fileName: 'grey.png' },
      opacity: 0.5,
      opacityForBaking: 0,
    },
    { name: 'Plaster', roughness: 1, metallic: 0, baseColor: [1, 1, 1], baseColorTexture: null },
  ],
  views: [
    { name: 'Door', mode: 'fps', rotation: [-200, -105], fov: 45, position: [1, 2, 3] },
    { mode: 'top', rotation: [0, -90], target: [0, 0, 0], distance: 3, maxDistance: 5 },
    {
      mode: 'orbit',
      rotation: [0, 0],
      target: [0, 0, 0],
      distance: 3,
      minUpAngle: 0,
      maxUpAngle: 80,
    },
  ],
  autoTour: { disabled: false, startOnLoad: true },
  camera: { fov: 60, exposure: -1, autoExposure: false },
  lights: [
    {
      name: 'Sun',
      type: 'sun',
      size: 0.02,
      instances: [{ rotation: [0, -30], position: [0, 0, 9] }],
    },
    {
      name: 'Bulb',
      type: 'point',
      strength: 0,
      instances: [{ position: [0, 0, 2], rotation: [0, 0] }],
    },
    {
      name: 'Spot',
      type: 'spot',
      angle: 180,
      color: [1, 0.5, 0],
      photometricProfile: 'lamp.ies',
      instances: [{ position: [0, 0, 2], rotation: [0, -90] }],
    },
    {
      name: 'Panel',
      type: 'area',
      width: 5,
      height: 0.01,
      instances: [{ position: [0, 0, 2], rotation: [0, 0] }],
    },
  ],
  sky: { strength: 100, color: [0, 0, 1], texture: { fileName: 'grey.png', yawRotation: 360 } },
  ambientLight: { strength: 0.1 },
  ambientOcclusion: { intensity: 0.4, distance: 2 },
  materialPickers: [
    {
      name: 'Finish',
      options: [[{ toReplace: 'Oak', toUse: 'Plaster' }], [{ toReplace: 'Plaster', toUse: 'Oak' }]],
      triggers: [
        { type: 'node', nodeType: 'Floor' },
        { type: 'sphere', position: [0, 0, 1], radius: 0.1, text: 'Pick' },
        { type: 'sprite', position: [0, 0, 1], height: 0.3 },
      ],
    },
  ],
  bake: { quality: 'super' },
  panoramas: [{ name: 'hall_1', position: [0, 0, 1], rotation: -90, width: 200, height: 100 }],
};

export const roomFiles = {
  ...room,
  'grey.png': await picture([128, 128, 128]).png().toBuffer(),
  'lamp.ies': 'IESNA:LM-63-2002\nTILT=NONE\n',
};

/** Converts the settings to the spelling of the GraphQL input. */
export function asInput(extras: object) {
  const isEnum = (key: string) => ['mode', 'type', 'quality'].includes(key);
  return JSON.parse(JSON.stringify(extras), (key, value) =>
    isEnum(key) ? value.toUpperCase() : value,
  );
}

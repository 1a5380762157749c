import { defaultLimits } from '../../mesh/checks/limits.js';
import type { MeshFile } from '../../mesh/files.js';
import { compose, multiply, rotation, scaling } from '../../mesh/geometry/matrix.js';
import { readZip } from '../../mesh/io/zip.js';
import { createMaterial, type Material } from '../../mesh/scene/material.js';
import type { Layer } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { cube, png } from './fixtures.js';
import { textOf } from './scene-checker.js';

export async function layerOf({ bytes }: MeshFile) {
  return textOf((await readZip(bytes, defaultLimits))[0]);
}

export const AWKWARD_NAMES = [
  '2nd floor',
  'Tür',
  'Tur',
  '階段 🚪',
  'Materials',
  'a"\n)\n{\n}\ndef Sphere "b" (\ndoc = "',
  'C:\\new\\x41\\',
  '@../other.usda@ </Model> \'\'\' """ # \t\r\x7f1',
];

/** Each name is that of a node, its mesh and its material. */
export function namedScene() {
  const roots = AWKWARD_NAMES.map((name) =>
    createNode({ name, meshes: [cube({ name, materials: [createMaterial({ name })] })] }),
  );
  return createScene({ roots });
}

/** One cube is drawn plain, mirrored, mirrored twice, and sheared under a mirror. */
export function twistedScene() {
  const meshes = [cube()];
  const shear = multiply(scaling(1, 3, 1), rotation([0, 0, 1], 0.5));
  const children = [
    createNode({ meshes, matrix: compose({ translation: [2, 0, 5], scale: [1, 1, -2] }) }),
    createNode({ meshes, matrix: shear }),
  ];
  const matrix = compose({ translation: [-3, -4, 0], scale: [1, -1, 1] });
  return createScene({ roots: [createNode({ meshes }), createNode({ meshes, matrix, children })] });
}

export async function imageOf(name: string, ...pixels: number[][]) {
  return { name, mediaType: 'image/png', bytes: await png(...pixels) };
}

export function paintedCube(parts: Partial<Material>, uvSetCount = 1) {
  const values = Float32Array.from({ length: 16 }, (_, i) => (i % 3) / 2);
  const uvs: Layer = { mapping: 'controlPoint', size: 2, values };
  const materials = [createMaterial({ name: 'paint', ...parts })];
  return cube({ uvSets: Array(uvSetCount).fill(uvs), materials });
}

/** Its material has every map, each with a factor. */
export async function mappedCube() {
  const surface = await imageOf('surface.png', [0, 100, 200]);
  const textures: Material['textures'] = {
    baseColor: { image: await imageOf('colour.png', [200, 100, 0, 77]), wrapU: 'clamp' },
    emissive: { image: await imageOf('glow.png', [9, 9, 9]) },
    roughness: { image: surface, channel: 1 },
    metallic: { image: surface, channel: 2 },
    occlusion: { image: await imageOf('shade.png', [55, 0, 0]), channel: 0, uvSet: 1 },
    normal: { image: await imageOf('normal.png', [218, 128, 218]) },
  };
  // prettier-ignore
  return paintedCube({
    baseColor: [1, 0.5, 0.25], emissive: [1, 0.5, 0], emissiveStrength: 2, roughness: 0.5,
    metallic: 0.25, occlusionStrength: 0.5, normalScale: -0.5, alphaMode: 'mask', alphaCutoff: 0.25,
    textures,
  }, 2);
}

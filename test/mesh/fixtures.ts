import sharp from 'sharp';
import { compose, translation } from '../../mesh/geometry/matrix.js';
import { createMaterial, type Image } from '../../mesh/scene/material.js';
import { createMesh, type Mesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';

export { TRIANGLE_OBJ } from '../support/triangle.js';

export const TEXTURED_OBJ =
  'mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 0.25\nusemtl paint\nf 1/1 2/2 3/3\n';

/** A unit cube of six quads that face outward. */
export function cube(parts: Partial<Mesh> = {}) {
  return createMesh({
    name: 'cube',
    positions: Float64Array.from({ length: 24 }, (_, i) => (Math.floor(i / 3) >> (i % 3)) & 1),
    // prettier-ignore
    indices: Uint32Array.of(0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5),
    polygonStarts: Uint32Array.of(0, 4, 8, 12, 16, 20, 24),
    ...parts,
  });
}

export function sceneOf(...meshes: Mesh[]) {
  return createScene({ roots: [createNode({ name: 'part', meshes })] });
}

/** A PNG one pixel high, from red, green, blue and perhaps alpha for each pixel. */
export function png(...pixels: number[][]) {
  const raw = { width: pixels.length, height: 1, channels: pixels[0].length as 3 | 4 };
  return sharp(Buffer.from(pixels.flat()), { raw }).png().toBuffer();
}

export async function pixelsOf({ bytes }: Pick<Image, 'bytes'>) {
  return [...(await sharp(Buffer.from(bytes)).ensureAlpha().raw().toBuffer())];
}

/** Something of everything that formats differ in. */
export async function richScene() {
  const image = { name: 'wood.png', mediaType: 'image/png', bytes: await png([200, 100, 0]) };
  const floats = (length: number) => Float32Array.from({ length }, (_, i) => ((i * 7) % 10) / 10);
  const box = cube({
    normals: {
      mapping: 'polygon',
      size: 3,
      values: Float32Array.of(0, 0, -1, 0, 0, 1, 0, -1, 0, 0, 1, 0, -1, 0, 0, 1, 0, 0),
    },
    uvSets: [{ mapping: 'corner', size: 2, values: floats(48) }],
    colors: {
      mapping: 'controlPoint',
      size: 4,
      values: floats(32).map((value, i) => (i % 4 === 3 ? 1 : value)),
    },
    materials: [
      createMaterial({ name: 'wood', textures: { baseColor: { image } } }),
      createMaterial({ name: 'steel', baseColor: [0.5, 0.5, 0.6], metallic: 1, roughness: 0.3 }),
    ],
    polygonMaterials: Uint32Array.of(0, 0, 0, 1, 1, 0),
  });
  const wire = createMesh({
    name: 'wire',
    kind: 'lines',
    positions: Float64Array.of(0, 0, 0, 1, 1, 1),
  });
  const children = [
    createNode({ name: 'left', meshes: [box, wire] }),
    createNode({
      name: 'right',
      meshes: [box],
      matrix: compose({ translation: [4, 0, 0], scale: [-1, 2, 1] }),
    }),
    createNode({
      name: 'eye',
      camera: { name: 'eye', type: 'perspective', verticalFov: 1, near: 0.1, far: 50 },
    }),
    createNode({
      name: 'lamp',
      light: { name: 'lamp', type: 'point', color: [1, 1, 1], intensity: 5 },
    }),
  ];
  return createScene({
    roots: [createNode({ name: 'room', children, matrix: translation(0, 1, 0) })],
    metadata: { title: 'Room' },
  });
}

function utf32(text: string) {
  return Buffer.from(Uint32Array.from(`\uFEFF${text}`, (it) => it.codePointAt(0)!).buffer);
}

/** The ways in which one text gets saved. */
export const savedForms: [string, (text: string) => Uint8Array][] = [
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['bare CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['no last line ending', (text) => Buffer.from(text.trimEnd())],
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16 little-endian', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16 big-endian', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-32 little-endian', (text) => utf32(text)],
  ['UTF-32 big-endian', (text) => utf32(text).swap32()],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  [
    'tabs and runs of spaces',
    (text) => Buffer.from(text.replaceAll(' ', ' \t ').replaceAll('\n', ' \n\n  ')),
  ],
  ['decimal commas', (text) => Buffer.from(text.replace(/(\d)\.(\d)/g, '$1,$2'))],
  [
    'upper-case keywords',
    (text) => Buffer.from(text.replace(/^ *[a-z_]+/gm, (word) => word.toUpperCase())),
  ],
];

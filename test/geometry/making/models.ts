import sharp from 'sharp';
import { expectValidGltf, gltfJson } from '../../mesh/scene-checker.js';
import type { Client } from '../../support/gateway.js';

/** Reads a list such as '0 1 2, 2 3 0'. */
export const rows = (text: string) =>
  text.split(',').map((row) => row.trim().split(/\s+/).map(Number));

export const square = {
  controlPoints: rows('0 0 0, 1 0 0, 1 1 0, 0 1 0'),
  polygons: rows('0 1 2 3'),
};
export const squareUvs = { mapping: 'CONTROL_POINT', values: rows('0 0, 1 0, 1 1, 0 1') };

export const cube = {
  controlPoints: rows('0 0 0, 1 0 0, 0 1 0, 1 1 0, 0 0 1, 1 0 1, 0 1 1, 1 1 1'),
  polygons: rows('1 3 7 5, 0 4 6 2, 2 6 7 3, 0 1 5 4, 4 5 7 6, 0 2 3 1'),
};

export function objOf({ controlPoints, polygons }: typeof cube, beforeFace = (_: number) => '') {
  const faces = polygons.map((it, i) => `${beforeFace(i)}f ${it.map((n) => n + 1).join(' ')}`);
  return [...controlPoints.map((point) => `v ${point.join(' ')}`), ...faces, ''].join('\n');
}

/** Encodes pixels as a PNG, top row first. With one number for each pixel, the image is grey. */
export function png(width: number, pixels: number[][]) {
  const raw = { width, height: pixels.length / width, channels: pixels[0].length as 1 | 3 | 4 };
  return sharp(Buffer.from(pixels.flat()), { raw }).png().toBuffer();
}

export async function pixelsOf(image: Uint8Array) {
  const { data, info } = await sharp(image)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const all = Array.from({ length: data.length / 4 }, (_, i) => [
    ...data.subarray(i * 4, i * 4 + 4),
  ]);
  return { ...info, all, at: (x: number, y: number) => all[y * info.width + x] };
}

export const JOB = 'status error { code message } warnings { code message } file { id name }';

/** Builds a GLB, checks it with the Khronos validator, and parses it without the mesh engine. */
export async function buildGlb(client: Client, input: object) {
  const { job, userErrors } = await client.mutate(
    'buildMesh',
    { name: 'model', format: 'GLB', ...input },
    `job { ${JOB} mesh { triangleCount surfaceArea volume watertight bounds { min max } } }`,
  );
  expect({ userErrors, error: job?.error }).toEqual({ userErrors: [], error: null });
  const bytes = await client.download(job.file.id);
  await expectValidGltf([{ name: 'model.glb', bytes }]);
  const json = gltfJson({ name: 'model.glb', bytes });
  const view = (index: number) => {
    const { byteOffset = 0, byteLength } = json.bufferViews[index];
    return bytes.subarray(28 + bytes.readUInt32LE(12) + byteOffset).subarray(0, byteLength);
  };
  const accessor = (index: number): number[][] => {
    const { bufferView, byteOffset = 0, count, type, componentType } = json.accessors[index];
    const size = type === 'SCALAR' ? 1 : Number(type[3]);
    const width = componentType === 5123 ? 2 : 4;
    const stride = json.bufferViews[bufferView].byteStride ?? size * width;
    const data = view(bufferView);
    const read = (at: number) =>
      componentType === 5126 ? +data.readFloatLE(at).toFixed(5) + 0 : data.readUIntLE(at, width);
    return Array.from({ length: count }, (_, i) =>
      Array.from({ length: size }, (_, k) => read(byteOffset + i * stride + k * width)),
    );
  };
  /** The value of an attribute at each corner of each triangle. */
  const corners = (name: string, primitive = json.meshes[0].primitives[0]) => {
    const values = accessor(primitive.attributes[name]);
    return accessor(primitive.indices).map(([index]) => values[index]);
  };
  const texture = ({ index }: { index: number }) =>
    pixelsOf(view(json.images[json.textures[index].source].bufferView));
  return { job, bytes, json, accessor, corners, texture };
}

import { checkLimit } from '../../checks/limits.js';
import { malformed } from '../../errors.js';
import { PointWelder } from '../../geometry/point-welder.js';
import { stemOf } from '../../io/files.js';
import { asBuffer, viewOf } from '../../io/text.js';
import { linearOfByte } from '../../scene/color.js';
import { createMaterial, type Rgb } from '../../scene/material.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import type { ReadContext } from '../format.js';

const HEADER = 84;
const RECORD = 50;
/**
 * Triangles are welded this many at a time, so that their loose corners are never all in memory.
 */
const BATCH_TRIANGLES = 1024;

export function readBinaryStl(bytes: Uint8Array, context: ReadContext): Mesh {
  const view = viewOf(bytes);
  const count = countTriangles(view, context);
  checkLimit(context.limits, 'triangles', count, 'The STL file');
  return createMesh({
    name: stemOf(context.name),
    ...weldCorners(view, count, context),
    ...readColors(bytes, count, context),
  });
}

function weldCorners(
  view: DataView,
  count: number,
  { progress }: ReadContext,
): Pick<Mesh, 'positions' | 'indices'> {
  // A closed surface has half as many points as triangles.
  const welder = new PointWelder(count * 0.6);
  const indices = new Uint32Array(count * 3);
  const corners = new Float32Array(BATCH_TRIANGLES * 9);
  for (let first = 0; first < count; first += BATCH_TRIANGLES) {
    progress(first / count);
    const end = Math.min(first + BATCH_TRIANGLES, count);
    readCorners(view, first, end, corners);
    welder.weld(corners, 3, indices.subarray(first * 3, end * 3));
  }
  return { positions: welder.positions.finish(), indices };
}

function readCorners(view: DataView, first: number, end: number, corners: Float32Array): void {
  for (let triangle = first, to = 0; triangle < end; triangle++) {
    for (let at = HEADER + triangle * RECORD + 12, stop = at + 36; at < stop; at += 4) {
      const value = (corners[to++] = view.getFloat32(at, true));
      if (!Number.isFinite(value))
        throw malformed('STL', `triangle ${triangle + 1}`, `a coordinate is ${value}`);
    }
  }
}

function countTriangles(view: DataView, { warnings }: ReadContext): number {
  const { byteLength } = view;
  if (byteLength < HEADER) {
    throw malformed(
      'STL',
      'header',
      `it has no "facet", and ${byteLength} bytes are too few for a binary file`,
    );
  }
  const declared = view.getUint32(80, true);
  const held = (byteLength - HEADER) / RECORD;
  if (declared > held) {
    throw malformed(
      'STL',
      'header',
      `it declares ${declared} triangles but holds ${Math.floor(held)}`,
    );
  }
  // Exporters that stream sometimes never go back to fill in the count.
  if (declared === 0 && held > 0 && Number.isInteger(held)) {
    warnings.add('REPAIRED', `The STL header declares no triangles, but the file holds ${held}.`);
    return held;
  }
  if (held - declared >= 1) {
    const extra = byteLength - HEADER - declared * RECORD;
    warnings.add('UNSUPPORTED_CONTENT', `${extra} bytes after the last STL triangle were ignored.`);
  }
  return declared;
}

/**
 * A triangle's two spare bytes may hold five bits each of colour. Materialise Magics, which puts
 * `COLOR=` in the header, starts with red and clears the top bit; VisCAM starts with blue and sets it.
 */
function readColors(bytes: Uint8Array, count: number, { warnings }: ReadContext): Partial<Mesh> {
  const view = viewOf(bytes);
  const marker = asBuffer(bytes).subarray(0, 76).indexOf('COLOR=');
  const magics = marker >= 0;
  const overall = [6, 7, 8].map((i) => (magics ? linearOfByte[bytes[marker + i]] : 1)) as Rgb;
  const spare = (triangle: number): number => view.getUint16(HEADER + triangle * RECORD + 48, true);
  const isOwn = (value: number): boolean => value < 0x8000 === magics;

  const varies = sparesVary(view, count);
  for (let triangle = 0; varies && !magics && triangle < count; triangle++) {
    if (spare(triangle) !== 0 && !isOwn(spare(triangle))) return {};
  }
  // One value throughout is nearly always padding.
  if (
    !varies &&
    !(magics && count > 0 && spare(0) !== 0 && spare(0) !== 0x2020 && isOwn(spare(0)))
  ) {
    return magics
      ? { materials: [createMaterial({ shading: 'lambert', baseColor: overall })] }
      : {};
  }
  if (!magics) warnings.add('GUESSED', "The STL file's spare bytes were read as VisCAM colours.");

  const values = new Float32Array(count * 4).fill(1);
  for (let triangle = 0; triangle < count; triangle++) {
    const value = spare(triangle);
    for (let part = 0; part < 3; part++) {
      const level = (value >> (5 * (magics ? part : 2 - part))) & 31;
      values[triangle * 4 + part] = isOwn(value)
        ? linearOfByte[Math.round((level * 255) / 31)]
        : overall[part];
    }
  }
  return { colors: { mapping: 'polygon', size: 4, values } };
}

function sparesVary(view: DataView, count: number): boolean {
  for (let at = HEADER + RECORD + 48, end = HEADER + count * RECORD; at < end; at += RECORD) {
    if (view.getUint16(at) !== view.getUint16(at - RECORD)) return true;
  }
  return false;
}

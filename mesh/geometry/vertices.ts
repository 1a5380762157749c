// Conversion of a mesh's separately indexed layers into vertices that have a single index.
import { Growable } from '../io/growable.js';
import { allocate } from '../io/pool.js';
import { cornerIndices, listLayers, mapLayers, pick } from '../scene/layers.js';
import type { Layer, Mesh } from '../scene/mesh.js';
import { BATCH_SIZE } from './bounds.js';

const NONE = 0xffffffff;

/**
 * Returns the mesh as a GPU wants it: every layer has one value for each control point, with no
 * indices of its own. A control point is repeated where its corners differ, and dropped if it has
 * none.
 */
export function unifyVertices(source: Mesh): Mesh {
  const pointCount = source.positions.length / 3;
  const isPlain = ({ mapping, indices, values, size }: Layer): boolean =>
    mapping === 'controlPoint' && !indices && values.length === pointCount * size;
  const isWhole = usesEveryPoint(source.indices, pointCount);
  if (isWhole && listLayers(source).every(isPlain)) return source;

  const mesh = isWhole ? mapLayers(source, (it) => toControlPoints(source, it) ?? it) : source;
  const varying = listLayers(mesh).filter((layer) => !followsControlPoints(mesh, layer));
  if (varying.length === 0 && isWhole) {
    return mapLayers(mesh, (layer) =>
      perVertex(
        layer,
        layer.mapping === 'controlPoint' && layer.indices
          ? pick(layer.values, layer.indices, layer.size)
          : layer.values.subarray(0, pointCount * layer.size),
      ),
    );
  }

  const lookups = new Map(varying.map((layer) => [layer, cornerIndices(mesh, layer)]));
  const { indices, firstCorners } = findVertices(mesh, [...lookups]);
  const points = pick(mesh.indices, firstCorners);
  const unified = mapLayers(mesh, (layer) => {
    const lookup = lookups.get(layer);
    if (lookup) return perVertex(layer, pick(layer.values, pick(lookup, firstCorners), layer.size));
    const own = layer.mapping === 'controlPoint' && layer.indices;
    return perVertex(layer, pick(layer.values, own ? pick(own, points) : points, layer.size));
  });
  return { ...unified, indices, positions: pick(mesh.positions, points, 3) };
}

/**
 * Drops the control points that a mesh does not use, if it uses few of them, as when meshes share
 * one array.
 */
export function trimSharedPoints(mesh: Mesh): Mesh {
  return mesh.positions.length > mesh.indices.length * 3 ? unifyVertices(mesh) : mesh;
}

function perVertex({ name, size }: Layer, values: Float32Array): Layer {
  return { name, mapping: 'controlPoint', size, values };
}

/**
 * Exporters repeat a smooth surface's normals at every corner. This gives such a layer one value
 * for each control point, and returns undefined if the corners of any control point differ.
 */
function toControlPoints(mesh: Mesh, layer: Layer): Layer | undefined {
  if (layer.mapping !== 'corner' || followsControlPoints(mesh, layer)) return undefined;
  const { indices: points } = mesh;
  const chosen = allocate(Uint32Array, mesh.positions.length / 3).fill(NONE);
  for (let first = 0; first < points.length; first += BATCH_SIZE) {
    const end = Math.min(first + BATCH_SIZE, points.length);
    if (!chooseValues(layer, points, first, end, chosen)) return undefined;
  }
  return perVertex(layer, pick(layer.values, chosen, layer.size));
}

/**
 * Notes the index of each control point's value. Returns false at a corner that disagrees with it.
 */
function chooseValues(
  { values, indices, size }: Layer,
  points: Uint32Array,
  first: number,
  end: number,
  chosen: Uint32Array,
): boolean {
  for (let corner = first; corner < end; corner++) {
    const own = indices ? indices[corner] : corner;
    const earlier = chosen[points[corner]];
    if (earlier === own) continue;
    if (earlier === NONE) chosen[points[corner]] = own;
    else {
      for (let i = 0; i < size; i++)
        if (values[earlier * size + i] !== values[own * size + i]) return false;
    }
  }
  return true;
}

function followsControlPoints({ indices }: Mesh, layer: Layer): boolean {
  if (
    layer.mapping === 'controlPoint' ||
    (layer.mapping === 'corner' && layer.indices === indices)
  ) {
    return true;
  }
  const own = layer.indices;
  if (layer.mapping === 'polygon' || !own) return false;
  for (let i = 0; i < indices.length; i++) if (own[i] !== indices[i]) return false;
  return true;
}

function usesEveryPoint(indices: Uint32Array, pointCount: number): boolean {
  if (indices.length < pointCount) return false;
  const marks = allocate(Uint8Array, pointCount);
  for (let at = 0; at < indices.length; at += BATCH_SIZE)
    mark(marks, indices, at, Math.min(at + BATCH_SIZE, indices.length));
  return !marks.includes(0);
}

function mark(marks: Uint8Array, indices: Uint32Array, first: number, end: number): void {
  for (let i = first; i < end; i++) marks[indices[i]] = 1;
}

/**
 * Numbers the distinct corners. Most equal the first at their control point, and only the rest are
 * hashed.
 */
function findVertices(
  mesh: Mesh,
  layers: [Layer, Uint32Array][],
): { indices: Uint32Array; firstCorners: Uint32Array } {
  const points = mesh.indices;
  const keys = layers.map(([{ values, size }, lookup]) => ({
    bits: new Int32Array(values.buffer, values.byteOffset, values.length),
    size,
    lookup,
  }));
  const alike = (a: number, b: number): boolean => {
    if (points[a] !== points[b]) return false;
    for (let k = 0; k < keys.length; k++) {
      const { bits, size, lookup } = keys[k];
      const i = lookup[a] * size;
      const j = lookup[b] * size;
      if (i !== j) for (let n = 0; n < size; n++) if (bits[i + n] !== bits[j + n]) return false;
    }
    return true;
  };
  const hash = (corner: number): number => {
    let mixed = mix(0, points[corner]);
    for (let k = 0; k < keys.length; k++) {
      const { bits, size, lookup } = keys[k];
      for (let n = 0; n < size; n++) mixed = mix(mixed, bits[lookup[corner] * size + n]);
    }
    return mixed;
  };

  // Both tables hold a vertex number plus one. A small part of a large mesh needs only the second.
  const pointCount = mesh.positions.length / 3;
  const firstAt = pointCount <= points.length * 4 ? new Uint32Array(pointCount) : undefined;
  const mask = tableSize(points.length) - 1;
  let others: Uint32Array | undefined;
  const firstCorners = new Growable(Uint32Array, points.length);
  const indices = new Uint32Array(points.length);
  for (let corner = 0; corner < points.length; corner++) {
    let table: Uint32Array | undefined = firstAt;
    let slot = points[corner];
    if (!table || (table[slot] !== 0 && !alike(corner, firstCorners.data[table[slot] - 1]))) {
      table = others ??= new Uint32Array(mask + 1);
      slot = hash(corner) & mask;
      while (table[slot] !== 0 && !alike(corner, firstCorners.data[table[slot] - 1])) {
        slot = (slot + 1) & mask;
      }
    }
    if (table[slot] === 0) {
      firstCorners.push(corner);
      table[slot] = firstCorners.length;
    }
    indices[corner] = table[slot] - 1;
  }
  return { indices, firstCorners: firstCorners.finish() };
}

/** Mixes 32 bits into a hash. */
export function mix(hash: number, bits: number): number {
  const stirred = Math.imul(hash ^ bits ^ (bits >>> 16), 0x9e3779b1);
  return stirred ^ (stirred >>> 15);
}

/**
 * Returns the power of two that holds `count` entries of an open-addressed table with room to
 * spare.
 */
export function tableSize(count: number): number {
  return 2 ** Math.ceil(Math.log2(count * 1.25 + 2));
}

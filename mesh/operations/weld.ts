import { PointWelder } from '../geometry/point-welder.js';
import { mix, tableSize } from '../geometry/vertices.js';
import { Growable } from '../io/growable.js';
import { cornerIndices, mapLayers, pick, selectCorners } from '../scene/layers.js';
import { countPolygons, polygonStart, type Mesh } from '../scene/mesh.js';

const MIN_CORNERS = { polygons: 3, lines: 2, points: 1 };

/**
 * Joins control points within `tolerance` of each other. Corners keep their own normals and UVs.
 */
export function weld(mesh: Mesh, tolerance = 0): Mesh {
  const { positions, numbers } = weldPoints(mesh.positions, tolerance);
  const byCorner = mapLayers(mesh, (layer) =>
    layer.mapping === 'controlPoint'
      ? { ...layer, mapping: 'corner', indices: cornerIndices(mesh, layer) }
      : layer,
  );
  return dropCollapsed({ ...byCorner, positions, indices: pick(numbers, mesh.indices) });
}

/** Returns the distinct points, and the index among them of each point that was given. */
export function weldPoints(
  points: Float64Array | Float32Array,
  tolerance = 0,
): { positions: Float64Array; numbers: Uint32Array } {
  const numbers = new Uint32Array(points.length / 3);
  let reach = 0;
  for (let i = 0; i < points.length; i++) reach = Math.max(reach, Math.abs(points[i]));
  // Below the spacing of the numbers themselves, a grid's cells could not be told apart.
  const isExact = tolerance <= reach * Number.EPSILON;
  const welder = isExact ? new PointWelder(numbers.length) : new Grid(numbers.length, tolerance);
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = welder.indexOf(points[i * 3], points[i * 3 + 1], points[i * 3 + 2]);
  }
  return { positions: welder.positions.finish(), numbers };
}

/** Cells are twice the tolerance wide, so a point's neighbours lie in the eight nearest. */
class Grid {
  readonly positions: Growable<Float64Array>;
  /** Points are chained by the hash of their cell. An entry is a point's index plus one. */
  private readonly heads: Uint32Array;
  private readonly next: Uint32Array;

  constructor(
    count: number,
    private readonly tolerance: number,
  ) {
    this.positions = new Growable(Float64Array, count * 3);
    this.heads = new Uint32Array(tableSize(count));
    this.next = new Uint32Array(count);
  }

  indexOf(x: number, y: number, z: number): number {
    const { positions, heads, next, tolerance } = this;
    const p = positions.data;
    for (let side = 0; side < 8; side++) {
      const slot = this.slotOf(
        x + (side & 1 ? tolerance : -tolerance),
        y + (side & 2 ? tolerance : -tolerance),
        z + (side & 4 ? tolerance : -tolerance),
      );
      for (let entry = heads[slot]; entry !== 0; entry = next[entry - 1]) {
        const at = entry * 3 - 3;
        const squared = (p[at] - x) ** 2 + (p[at + 1] - y) ** 2 + (p[at + 2] - z) ** 2;
        if (squared <= tolerance * tolerance) return entry - 1;
      }
    }
    const [index, slot] = [positions.length / 3, this.slotOf(x, y, z)];
    for (const part of [x, y, z]) positions.push(part);
    next[index] = heads[slot];
    heads[slot] = index + 1;
    return index;
  }

  private slotOf(x: number, y: number, z: number): number {
    const width = this.tolerance * 2;
    const hash = mix(
      mix(mix(0, Math.floor(x / width)), Math.floor(y / width)),
      Math.floor(z / width),
    );
    return hash & (this.heads.length - 1);
  }
}

/** Drops each corner that repeats the one before it, and whatever then has too few. */
function dropCollapsed(mesh: Mesh): Mesh {
  const { indices, kind } = mesh;
  const count = countPolygons(mesh);
  const corners = new Uint32Array(indices.length);
  const polygons = new Uint32Array(count);
  const starts = new Uint32Array(count + 1);
  const seen = new Uint8Array(kind === 'points' ? mesh.positions.length / 3 : 0);
  let kept = 0;
  for (let polygon = 0; polygon < count; polygon++) {
    const [start, end] = [polygonStart(mesh, polygon), polygonStart(mesh, polygon + 1)];
    let to = starts[kept];
    for (let corner = start; corner < end; corner++) {
      const point = indices[corner];
      const before = indices[corner === start ? end - 1 : corner - 1];
      if (kind === 'points' ? !seen[point] : point !== before) corners[to++] = corner;
      if (kind === 'points') seen[point] = 1;
    }
    if (to - starts[kept] < MIN_CORNERS[kind]) continue;
    polygons[kept++] = polygon;
    starts[kept] = to;
  }
  if (starts[kept] === indices.length) return mesh;
  return selectCorners(
    mesh,
    corners.subarray(0, starts[kept]),
    polygons.subarray(0, kept),
    mesh.polygonStarts && starts.subarray(0, kept + 1),
  );
}

import { boundsOf, distantCentre, FLOAT32_REACH, type Bounds } from '../../geometry/bounds.js';
import { determinant, type Matrix, type Vector3 } from '../../geometry/matrix.js';
import { PointWelder } from '../../geometry/point-welder.js';
import { reverseWinding } from '../../geometry/transform.js';
import { triangulate } from '../../geometry/triangulate.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import { phrasesOf, putInteger } from '../../io/put-text.js';
import type { Mesh } from '../../scene/mesh.js';
import type { PropertyWriter } from './write-properties.js';

/** Coordinates keep this many digits of the largest, which is more than a 32-bit float has. */
const DIGITS = 8;
/** They always keep this many decimal places, which is a tenth of a micrometre in millimetres. */
const MIN_PLACES = 4;
/** Rows are written this many at a time. */
const BATCH = 256;
const VERTEX = phrasesOf('<vertex x="#" y="#" z="#"/>\n');
const TRIANGLE = phrasesOf('<triangle v1="#" v2="#" v3="#" pid="#" p1="#" p2="#" p3="#"/>\n');
const LONGEST_TRIANGLE = 160;

/**
 * The meshes of one node, joined into one surface because a slicer wants each object to be closed.
 */
export interface Surface {
  positions: Float64Array;
  /** `properties` holds a group's id and an index into it for each corner, for each triangle. */
  parts: { indices: Uint32Array; properties?: Uint32Array }[];
  /** This was subtracted from every position, as most readers hold positions in 32-bit floats. */
  origin: Vector3;
  /** The number of triangles that use one vertex twice, which the format forbids. */
  collapsed: number;
  triangles: number;
}

/** Turns and scales meshes by `basis`, and shares their vertices by position. */
export function toSurface(meshes: Mesh[], basis: Matrix, writer: PropertyWriter): Surface {
  // Maps each array of positions to the index, plus one, that each of its points has in the
  // surface.
  const numbering = new Map<Float64Array, Uint32Array>();
  let bounds: Bounds | undefined;
  let pointCount = 0;
  for (const { positions } of meshes) {
    if (numbering.has(positions)) continue;
    numbering.set(positions, new Uint32Array(positions.length / 3));
    bounds = boundsOf(positions, bounds);
    pointCount += positions.length / 3;
  }
  const grid = chooseGrid(bounds ?? boundsOf(new Float64Array()), basis);
  const welder = new PointWelder(pointCount);
  const painted = meshes.some((mesh) => mesh.colors ?? mesh.materials.length);

  let [collapsed, triangles] = [0, 0];
  const parts = meshes.map((source) => {
    const mesh = triangulate(determinant(basis) < 0 ? reverseWinding(source) : source);
    const indices = weld(
      mesh,
      basis,
      grid,
      welder,
      numbering.get(mesh.positions) ?? new Uint32Array(),
    );
    for (let first = 0; first < indices.length; first += 3) {
      if (isCollapsed(indices, first)) collapsed++;
      else triangles++;
    }
    return { indices, properties: painted ? writer.paint(mesh) : undefined };
  });
  return { positions: welder.positions.finish(), parts, origin: grid.origin, collapsed, triangles };
}

interface Grid {
  origin: Vector3;
  /** Coordinates are rounded to this many steps per unit. */
  steps: number;
}

function chooseGrid({ min, max }: Bounds, basis: Matrix): Grid {
  const extreme = (pick: (a: number, b: number) => number): Vector3 =>
    [0, 1, 2].map((row) =>
      min.reduce(
        (sum, low, i) => sum + pick(basis[i * 4 + row] * low, basis[i * 4 + row] * max[i]),
        0,
      ),
    ) as Vector3;
  const bounds = { min: extreme(Math.min), max: extreme(Math.max) };
  const reachFrom = (point: Vector3): number =>
    Math.max(...point.map((part, i) => Math.max(bounds.max[i] - part, part - bounds.min[i])));
  const zero: Vector3 = [0, 0, 0];
  const origin = (reachFrom(zero) > FLOAT32_REACH && distantCentre(bounds)) || zero;
  const places = DIGITS - Math.ceil(Math.log10(reachFrom(origin)));
  return { origin, steps: 10 ** Math.min(Math.max(places, MIN_PLACES), 20) };
}

function weld(
  { positions, indices }: Mesh,
  m: Matrix,
  { origin, steps }: Grid,
  welder: PointWelder,
  numbers: Uint32Array,
): Uint32Array {
  return welder.weldCorners(indices, numbers, (point, target, to) => {
    const at = point * 3;
    for (let k = 0; k < 3; k++) {
      const moved =
        m[k] * positions[at] + m[k + 4] * positions[at + 1] + m[k + 8] * positions[at + 2];
      target[to + k] = Math.floor((moved - origin[k]) * steps + 0.5) / steps;
    }
  });
}

function isCollapsed(indices: Uint32Array, first: number): boolean {
  const b = indices[first + 1];
  return indices[first] === b || b === indices[first + 2] || indices[first] === indices[first + 2];
}

/** Ends an object's opening tag, writes its mesh, and yields the length of `out` after each batch of rows. */
export function* writeSurface(out: ByteWriter, { positions, parts }: Surface): Iterable<number> {
  // If any triangle has a property, the object must have one too. It takes that of the first.
  const fallback = parts[0].properties;
  if (fallback) out.text(` pid="${fallback[0]}" pindex="${fallback[1]}"`);
  out.text('>\n<mesh>\n<vertices>\n');
  for (let at = 0; at < positions.length; at += BATCH * 3) {
    out.rows(VERTEX, positions, at, Math.min(at + BATCH * 3, positions.length));
    yield out.length;
  }
  out.text('</vertices>\n<triangles>\n');
  for (const part of parts) {
    const count = part.indices.length / 3;
    for (let at = 0; at < count; at += BATCH) {
      writeTriangles(out, part, at, Math.min(at + BATCH, count), fallback);
      yield out.length;
    }
  }
  out.text('</triangles>\n</mesh>\n');
}

function writeTriangles(
  out: ByteWriter,
  { indices, properties }: Surface['parts'][0],
  start: number,
  end: number,
  fallback?: Uint32Array,
): void {
  const view = out.open((end - start) * LONGEST_TRIANGLE);
  let at = out.length;
  for (let triangle = start; triangle < end; triangle++) {
    if (isCollapsed(indices, triangle * 3)) continue;
    for (let i = 0; i < 3; i++)
      at = putInteger(view, TRIANGLE[i].put(view, at), indices[triangle * 3 + i] | 0);
    if (properties && fallback) {
      const row = triangle * 4;
      const first = properties[row + 1];
      const flat = first === properties[row + 2] && first === properties[row + 3];
      const count = !flat ? 4 : properties[row] === fallback[0] && first === fallback[1] ? 0 : 2;
      for (let i = 0; i < count; i++)
        at = putInteger(view, TRIANGLE[3 + i].put(view, at), properties[row + i] | 0);
    }
    at = TRIANGLE[7].put(view, at);
  }
  out.length = at;
}

import { boundsOf, distantCentre, FLOAT32_REACH, type Bounds } from '../../geometry/bounds.js';
import { determinant, type Matrix, type Vector3 } from '../../geometry/matrix.js';
import { PointWelder } from '../../geometry/point-welder.js';
import { reverseWinding, transformPoints } from '../../geometry/transform.js';
import { triangulate } from '../../geometry/triangulate.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import type { Mesh } from '../../scene/mesh.js';
import { memoize } from '../../scene/walk.js';
import type { PropertyWriter } from './write-properties.js';

/** Coordinates keep this many digits of the largest, which is more than a 32-bit float has. */
const DIGITS = 8;
/** And always tenths of a micrometre, or of a millimetre where the unit is the metre. */
const LEAST_PLACES = 4;

/** The meshes of one node as one surface, since a slicer wants each object to be closed. */
export interface Surface {
  positions: Float64Array;
  parts: { mesh: Mesh; indices: Uint32Array }[];
  /** What was taken off every position, as most readers hold them in 32 bits. */
  origin: Vector3;
  /** Triangles that use one vertex twice, which the format forbids. */
  collapsed: number;
  triangles: number;
}

/** Moves meshes by `basis`, and shares their vertices by position. */
export function toSurface(meshes: Mesh[], basis: Matrix): Surface {
  const moved = memoize((positions: Float64Array) => transformPoints(positions, basis));
  const sources = [...new Set(meshes.map(({ positions }) => moved(positions)))];
  const bounds = sources.reduce<Bounds>(
    (all, it) => boundsOf(it, all),
    boundsOf(new Float64Array()),
  );
  const reachFrom = (point: Vector3): number =>
    Math.max(...[...bounds.min, ...bounds.max].map((part, i) => Math.abs(part - point[i % 3])));
  const origin =
    (reachFrom([0, 0, 0]) > FLOAT32_REACH && distantCentre(bounds)) || ([0, 0, 0] as Vector3);
  const places = DIGITS - Math.ceil(Math.log10(reachFrom(origin)));
  const steps = 10 ** Math.min(Math.max(places, LEAST_PLACES), 20);

  const welder = new PointWelder(sources.reduce((sum, { length }) => sum + length / 3, 0));
  const numbersOf = memoize((positions: Float64Array) =>
    new Int32Array(positions.length / 3).fill(-1),
  );
  let collapsed = 0;
  const parts = meshes.map((source) => {
    const mesh = triangulate(determinant(basis) < 0 ? reverseWinding(source) : source);
    const positions = moved(mesh.positions);
    const numbers = numbersOf(positions);
    const round = (point: number, axis: number): number =>
      Math.round((positions[point * 3 + axis] - origin[axis]) * steps) / steps;
    const indices = new Uint32Array(mesh.indices.length);
    for (let corner = 0; corner < indices.length; corner++) {
      const point = mesh.indices[corner];
      if (numbers[point] < 0)
        numbers[point] = welder.indexOf(round(point, 0), round(point, 1), round(point, 2));
      indices[corner] = numbers[point];
    }
    for (let first = 0; first < indices.length; first += 3)
      if (isCollapsed(indices, first)) collapsed++;
    return { mesh, indices };
  });
  const triangles = parts.reduce((sum, { indices }) => sum + indices.length / 3, 0) - collapsed;
  return { positions: welder.positions.finish(), parts, origin, collapsed, triangles };
}

function isCollapsed(indices: Uint32Array, first: number): boolean {
  const b = indices[first + 1];
  return indices[first] === b || b === indices[first + 2] || indices[first] === indices[first + 2];
}

/** Writes an object's remaining attributes and its `<mesh>`. */
export function writeSurface(
  out: ByteWriter,
  { positions, parts }: Surface,
  properties: PropertyWriter,
): void {
  const painted = parts.some(({ mesh }) => mesh.colors ?? mesh.materials.length);
  const painters = parts.map(({ mesh }) => (painted ? properties.painter(mesh) : undefined));
  // If any triangle has a property, the object must have one too. It takes that of the first.
  const usual = new Uint32Array(4);
  painters[0]?.(0, usual);
  if (painted) out.text(` pid="${usual[0]}" pindex="${usual[1]}"`);

  out.text('>\n<mesh>\n<vertices>\n');
  for (let at = 0; at < positions.length; at += 3) {
    out.text('<vertex x="').decimal(positions[at]);
    out.text('" y="').decimal(positions[at + 1]);
    out
      .text('" z="')
      .decimal(positions[at + 2])
      .text('"/>\n');
  }
  out.text('</vertices>\n<triangles>\n');
  const row = new Uint32Array(4);
  parts.forEach(({ indices }, part) => {
    const paint = painters[part];
    for (let first = 0; first < indices.length; first += 3) {
      if (isCollapsed(indices, first)) continue;
      out.text('<triangle v1="').integer(indices[first]);
      out.text('" v2="').integer(indices[first + 1]);
      out.text('" v3="').integer(indices[first + 2]);
      if (paint) {
        paint(first / 3, row);
        const flat = row[1] === row[2] && row[1] === row[3];
        if (!flat || row[0] !== usual[0] || row[1] !== usual[1]) {
          out.text('" pid="').integer(row[0]).text('" p1="').integer(row[1]);
          if (!flat) out.text('" p2="').integer(row[2]).text('" p3="').integer(row[3]);
        }
      }
      out.text('"/>\n');
    }
  });
  out.text('</triangles>\n</mesh>\n');
}

// Builds boxes, spheres and cylinders. Each is centred on the origin, and its faces share their
// control points so that it is watertight.
import type { Vector3 } from '../geometry/matrix.js';
import { createMesh, type Mesh } from '../scene/mesh.js';
import {
  defaults,
  type BoxDesign,
  type CylinderDesign,
  type MeshDesign,
  type SphereDesign,
} from './design.js';

export const MAX_SEGMENTS = 1024;

interface Corner {
  point: number;
  normal: Vector3;
  uv: [number, number];
}

/** Gathers polygons whose corners each have their own normal and UV. */
class Surface {
  readonly positions: number[] = [];
  private readonly indices: number[] = [];
  private readonly starts = [0];
  private readonly normals: number[] = [];
  private readonly uvs: number[] = [];

  /** A corner at the same point as the one before it, as at a pole, is left out. */
  add(corners: Corner[]): void {
    corners.forEach(({ point, normal, uv }, i) => {
      if (point === corners.at(i - 1)?.point) return;
      this.indices.push(point);
      this.normals.push(...normal);
      this.uvs.push(...uv);
    });
    this.starts.push(this.indices.length);
  }

  /**
   * Adds a circle about Y that starts at -Z, so that a texture's middle faces +Z. Returns a
   * function that gives each step's point.
   */
  ring(radius: number, y: number, segments: number): (step: number) => number {
    const first = this.positions.length / 3;
    const count = radius === 0 ? 1 : segments;
    for (let step = 0; step < count; step++) {
      const [x, z] = around(step / segments);
      this.positions.push(x * radius + 0, y, z * radius + 0);
    }
    return (step) => first + (step % count);
  }

  finish(): Mesh {
    return createMesh({
      positions: Float64Array.from(this.positions),
      indices: Uint32Array.from(this.indices),
      polygonStarts: Uint32Array.from(this.starts),
      normals: { mapping: 'corner', size: 3, values: Float32Array.from(this.normals) },
      uvSets: [{ mapping: 'corner', size: 2, values: Float32Array.from(this.uvs) }],
    });
  }
}

/** Returns X and Z after a fraction of a full turn. The result is exact at each quarter. */
function around(fraction: number): [number, number] {
  const exact = (value: number): number => (Math.abs(value) < 1e-15 ? 0 : value);
  return [exact(-Math.sin(fraction * 2 * Math.PI)), exact(-Math.cos(fraction * 2 * Math.PI))];
}

/** A point's number has a bit for each axis on whose positive side it lies: X is 1, Y 2 and Z 4. */
// prettier-ignore
const BOX_FACES: [normal: Vector3, points: number[]][] = [
  [[1, 0, 0], [5, 1, 3, 7]], [[-1, 0, 0], [0, 4, 6, 2]],
  [[0, 1, 0], [6, 7, 3, 2]], [[0, -1, 0], [0, 1, 5, 4]],
  [[0, 0, 1], [4, 5, 7, 6]], [[0, 0, -1], [1, 0, 2, 3]],
];

export function makeBox({ width = 1, height = 1, depth = 1 }: BoxDesign): Mesh {
  const surface = new Surface();
  for (let point = 0; point < 8; point++) {
    const sides = [width, height, depth];
    surface.positions.push(...sides.map((side, axis) => (((point >> axis) & 1) - 0.5) * side));
  }
  for (const [normal, points] of BOX_FACES) {
    surface.add(points.map((point, i) => ({ point, normal, uv: [+(i === 1 || i === 2), i >> 1] })));
  }
  return surface.finish();
}

/** One circle of a surface of revolution. `outward` and `upward` are the parts of its normal. */
interface Level {
  pointAt: (step: number) => number;
  outward: number;
  upward: number;
  v: number;
}

function addBand(surface: Surface, low: Level, high: Level, segments: number): void {
  for (let step = 0; step < segments; step++) {
    const corner = ({ pointAt, outward, upward, v }: Level, side: number): Corner => {
      // The tip of a cone or a pole takes the U of the middle of its triangle.
      const u = (step + (pointAt(0) === pointAt(1) ? 0.5 : side)) / segments;
      const [x, z] = around(u);
      return {
        point: pointAt(step + side),
        normal: [x * outward, upward, z * outward],
        uv: [u, v],
      };
    };
    surface.add([corner(low, 0), corner(low, 1), corner(high, 1), corner(high, 0)]);
  }
}

function ringsOf({ segments = defaults.segments, rings }: SphereDesign): number {
  return rings ?? Math.max(2, Math.round(segments / 2));
}

export function makeSphere(sphere: SphereDesign): Mesh {
  const { radius = defaults.radius, segments = defaults.segments } = sphere;
  const rings = ringsOf(sphere);
  const surface = new Surface();
  const levels = Array.from({ length: rings + 1 }, (_, ring): Level => {
    const [inward, upward] = around(ring / rings / 2);
    const pointAt = surface.ring(-inward * radius, upward * radius, segments);
    return { pointAt, outward: -inward, upward, v: ring / rings };
  });
  for (let ring = 0; ring < rings; ring++)
    addBand(surface, levels[ring], levels[ring + 1], segments);
  return surface.finish();
}

/** The sides come first, then the bottom, then the top. */
export function makeCylinder(cylinder: CylinderDesign): Mesh {
  const { radiusTop = defaults.radius, radiusBottom = defaults.radius } = cylinder;
  const { height = 1, segments = defaults.segments } = cylinder;
  const surface = new Surface();
  const slant = Math.hypot(height, radiusBottom - radiusTop);
  const [bottom, top] = [radiusBottom, radiusTop].map((radius, v) => ({
    pointAt: surface.ring(radius, (v - 0.5) * height, segments),
    outward: height / slant,
    upward: (radiusBottom - radiusTop) / slant,
    v,
  }));
  addBand(surface, bottom, top, segments);

  const cap = ({ pointAt }: Level, facing: number): void => {
    const corners = Array.from({ length: segments }, (_, step): Corner => {
      const [x, z] = around(step / segments);
      const uv: Corner['uv'] = [(1 + x) / 2, (1 - z * facing) / 2];
      return { point: pointAt(step), normal: [0, facing, 0], uv };
    });
    surface.add(facing > 0 ? corners : corners.reverse());
  };
  if (!cylinder.openEnded && radiusBottom > 0) cap(bottom, -1);
  if (!cylinder.openEnded && radiusTop > 0) cap(top, 1);
  return surface.finish();
}

export function countPrimitivePolygons({ sphere, cylinder }: MeshDesign): number {
  if (sphere) return (sphere.segments ?? defaults.segments) * ringsOf(sphere);
  if (!cylinder) return BOX_FACES.length;
  const caps = cylinder.openEnded
    ? 0
    : +(cylinder.radiusTop !== 0) + +(cylinder.radiusBottom !== 0);
  return (cylinder.segments ?? defaults.segments) + caps;
}

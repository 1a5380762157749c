// The totals in a report: counts, area, volume and bounds, over every instance in world space.
import { boundsOf, type Bounds } from '../geometry/bounds.js';
import { determinant, type Vector3 } from '../geometry/matrix.js';
import { PointWelder } from '../geometry/point-welder.js';
import { bakePose } from '../geometry/pose.js';
import { transformPoints } from '../geometry/transform.js';
import { pick } from '../scene/layers.js';
import type { Scene } from '../scene/scene.js';
import { listPlacements, type Placement } from '../scene/walk.js';
import { classifyEdges } from './edges.js';
import type { Measures, ShapeCounts } from './report.js';
import { Shapes } from './shape.js';

/** Matching open edges across meshes takes memory, so it is skipped if there are more than this. */
const MAX_SEAM_EDGES = 2_000_000;

/** Lists every instance of every mesh, with skins and morphs applied as they are at rest. */
export function listPosed(scene: Scene): Placement[] {
  const placements = listPlacements(scene);
  const isPosed = placements.some(({ mesh, node }) => node.skin ?? mesh.morphTargets);
  return isPosed ? listPlacements(bakePose(scene)) : placements;
}

export function measureScene(scene: Scene, shapes = new Shapes()): Measures {
  const placed = listPosed(scene).map(({ mesh, world }) => ({ shape: shapes.of(mesh), world }));
  const counts = sumCounts(placed.map(({ shape }) => shape.counts));
  const hasSeams =
    placed.filter(({ shape }) => shape.open.length > 0).length > 1 &&
    counts.openEdgeCount <= MAX_SEAM_EDGES;
  const seams = hasSeams ? new Seams(counts.openEdgeCount) : undefined;

  let bounds: Bounds | undefined;
  let apex: Vector3 | undefined;
  let [surfaceArea, volume] = [0, 0];
  for (const { shape, world } of placed) {
    if (shape.points.length === 0) continue;
    const points = transformPoints(shape.points, world);
    const mirrors = determinant(world) < 0;
    bounds = boundsOf(points, bounds);
    apex ??= bounds.min;
    const sums = integrate(points, shape.triangles, apex);
    surfaceArea += sums.area;
    volume += mirrors ? -sums.volume : sums.volume;
    seams?.add(points, shape.open, mirrors);
  }
  seams?.correct(counts);

  const defects = counts.openEdgeCount + counts.nonManifoldEdgeCount + counts.flippedEdgeCount;
  const watertight = counts.edgeCount > 0 && defects === 0;
  return {
    ...counts,
    surfaceArea,
    volume: watertight ? Math.abs(volume) : null,
    watertight,
    bounds: bounds ?? null,
  };
}

function sumCounts(all: ShapeCounts[]): ShapeCounts {
  const sum = (key: keyof ShapeCounts): number => all.reduce((total, it) => total + it[key], 0);
  return {
    vertexCount: sum('vertexCount'),
    polygonCount: sum('polygonCount'),
    triangleCount: sum('triangleCount'),
    lineCount: sum('lineCount'),
    pointCount: sum('pointCount'),
    edgeCount: sum('edgeCount'),
    openEdgeCount: sum('openEdgeCount'),
    nonManifoldEdgeCount: sum('nonManifoldEdgeCount'),
    flippedEdgeCount: sum('flippedEdgeCount'),
    zeroAreaCount: sum('zeroAreaCount'),
  };
}

/**
 * Sums the triangles' areas, and the signed volumes of the tetrahedra that they form with an apex.
 * The apex should lie near the model, so that large survey coordinates lose no precision.
 */
function integrate(
  p: Float64Array,
  triangles: Uint32Array,
  [x, y, z]: Vector3,
): { area: number; volume: number } {
  let area = 0;
  let volume = 0;
  for (let i = 0; i < triangles.length; i += 3) {
    const a = triangles[i] * 3;
    const b = triangles[i + 1] * 3;
    const c = triangles[i + 2] * 3;
    const nx =
      (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const ny = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const nz = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    area += Math.sqrt(nx * nx + ny * ny + nz * nz);
    volume += nx * (p[a] - x) + ny * (p[a + 1] - y) + nz * (p[a + 2] - z);
  }
  return { area: area / 2, volume: volume / 6 };
}

/**
 * Matches the open edges of all meshes in world space. A solid that a file splits by material or
 * group is then closed, while two closed solids that merely touch are left alone.
 */
class Seams {
  private readonly welder: PointWelder;
  private readonly ends: [from: Uint32Array, to: Uint32Array];
  private count = 0;

  constructor(edgeCount: number) {
    this.welder = new PointWelder(edgeCount);
    this.ends = [new Uint32Array(edgeCount), new Uint32Array(edgeCount)];
  }

  add(points: Float64Array, open: Uint32Array, mirrors: boolean): void {
    const ends = this.welder.weld(pick(points, open, 3));
    for (let i = 0; i < ends.length; i++)
      this.ends[i & 1][this.count + (i >> 1)] = ends[mirrors ? i ^ 1 : i];
    this.count += open.length / 2;
  }

  /** Corrects edge counts that were summed mesh by mesh, now that matching edges count as one. */
  correct(counts: ShapeCounts): void {
    const joined = classifyEdges(...this.ends, this.welder.count);
    counts.edgeCount += joined.edgeCount - counts.openEdgeCount;
    counts.openEdgeCount = joined.openEdgeCount;
    counts.nonManifoldEdgeCount += joined.nonManifoldEdgeCount;
    counts.flippedEdgeCount += joined.flippedEdgeCount;
  }
}

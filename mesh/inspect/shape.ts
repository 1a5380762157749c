// Welds a mesh's coincident points and counts its polygons and edges, for the figures in a report.
import { PointWelder } from '../geometry/point-welder.js';
import { triangulate } from '../geometry/triangulate.js';
import { allocate, copyAs } from '../io/pool.js';
import { countPolygons, countTriangles, createMesh, type Mesh } from '../scene/mesh.js';
import { classifyEdges } from './edges.js';
import type { ShapeCounts } from './report.js';

/** A shape is the bare geometry of a mesh, with coincident points welded into one. */
export interface Shape {
  points: Float64Array;
  triangles: Uint32Array;
  /** Holds the two points of each open edge. */
  open: Uint32Array;
  counts: ShapeCounts;
}

/** An area below this fraction of the squared side lengths is rounding error, and counts as zero. */
const ZERO_AREA_RATIO = 1e-12;

/** Computes each shape once, however many meshes share its arrays. */
export class Shapes {
  private readonly known = new Map<Uint32Array, { mesh: Mesh; shape: Shape }>();
  /** Meshes that use parts of one array of positions reuse one zeroed scratch array to weld them. */
  private readonly numbers = new Map<Float64Array, Uint32Array>();

  of(mesh: Mesh): Shape {
    const known = this.known.get(mesh.indices);
    if (known?.mesh.positions === mesh.positions && known.mesh.kind === mesh.kind) {
      return known.shape;
    }
    const shape = this.make(mesh);
    this.known.set(mesh.indices, { mesh, shape });
    return shape;
  }

  private make(source: Mesh): Shape {
    const { kind, positions, indices } = source;
    const isSurface = kind === 'polygons';
    const { mesh, vertexCount } =
      kind === 'points' && indices.length * 3 === positions.length
        ? { mesh: source, vertexCount: indices.length }
        : this.weld(source);
    const triangles = isSurface ? triangulate(mesh).indices : new Uint32Array();
    const { open, ...edges } = isSurface
      ? classifyEdges(mesh.indices, nextPoints(mesh), mesh.positions.length / 3)
      : classifyEdges(triangles, triangles, 0);
    const count = countPolygons(mesh);
    const counts = {
      vertexCount,
      polygonCount: isSurface ? count : 0,
      triangleCount: countTriangles(mesh),
      lineCount: kind === 'lines' ? count : 0,
      pointCount: kind === 'points' ? count : 0,
      zeroAreaCount: isSurface ? countZeroArea(mesh, triangles) : 0,
      ...edges,
    };
    return { points: mesh.positions, triangles, open: copyAs(Uint32Array, open), counts };
  }

  /** The time depends on the corners and not the points, as small meshes may share a large array. */
  private weld({ kind, positions, indices, polygonStarts }: Mesh): {
    mesh: Mesh;
    vertexCount: number;
  } {
    const pointCount = positions.length / 3;
    const isPart = indices.length < pointCount;
    const numbers = this.numbers.get(positions) ?? allocate(Uint32Array, pointCount);
    const welder = new PointWelder(Math.min(pointCount, indices.length));
    let vertexCount = 0;
    const welded = welder.weldCorners(indices, numbers, (point, target, at) => {
      target[at] = positions[point * 3];
      target[at + 1] = positions[point * 3 + 1];
      target[at + 2] = positions[point * 3 + 2];
      vertexCount++;
    });
    if (isPart) this.numbers.set(positions, numbers);
    if (this.numbers.has(positions)) for (const point of indices) numbers[point] = 0;
    const points = welder.positions.finish();
    return {
      mesh: createMesh({ kind, positions: points, indices: welded, polygonStarts }),
      vertexCount,
    };
  }
}

/** Returns the point after each corner. A polygon that has collapsed to a line is given no sides. */
function nextPoints({ indices, polygonStarts: starts }: Mesh): Uint32Array {
  const next = allocate(Uint32Array, indices.length);
  for (let polygon = 0, start = 0; start < indices.length; polygon++) {
    const end = starts ? starts[polygon + 1] : start + 3;
    let sides = 0;
    for (let corner = start; corner < end; corner++) {
      next[corner] = indices[corner + 1 < end ? corner + 1 : start];
      if (next[corner] !== indices[corner]) sides++;
    }
    if (sides < 3) for (let corner = start; corner < end; corner++) next[corner] = indices[corner];
    start = end;
  }
  return next;
}

function countZeroArea(mesh: Mesh, triangles: Uint32Array): number {
  const { positions: p, polygonStarts: starts } = mesh;
  let count = 0;
  for (let polygon = 0, at = 0; at < triangles.length; polygon++) {
    const end = at + (starts ? (starts[polygon + 1] - starts[polygon] - 2) * 3 : 3);
    let isFlat = true;
    for (; at < end && isFlat; at += 3) {
      const a = triangles[at] * 3;
      const b = triangles[at + 1] * 3;
      const c = triangles[at + 2] * 3;
      let sides = 0;
      let normal = 0;
      for (let i = 0, j = 1; i < 3; i++, j = j === 2 ? 0 : j + 1) {
        const u = p[b + i] - p[a + i];
        const v = p[c + i] - p[a + i];
        const part = u * (p[c + j] - p[a + j]) - v * (p[b + j] - p[a + j]);
        sides += u * u + v * v;
        normal += Math.abs(part);
      }
      isFlat = normal <= sides * ZERO_AREA_RATIO;
    }
    at = end;
    if (isFlat) count++;
  }
  return count;
}

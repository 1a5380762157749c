// https://github.com/zeux/meshoptimizer#simplification
import type { SimplifierFlags } from 'meshoptimizer/simplifier';
import { defaultLimits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import { completeNormals } from '../geometry/complete-normals.js';
import { triangulate } from '../geometry/triangulate.js';
import { unifyVertices } from '../geometry/vertices.js';
import type { Simplification } from '../inspect/report.js';
import type { MeshOptions } from '../options.js';
import { countTriangles, type Layer, type Mesh } from '../scene/mesh.js';
import type { Scene } from '../scene/scene.js';
import { countScene, listMeshes } from '../scene/walk.js';
import { localFloats } from './local-floats.js';
import { mapGeometry } from './map-geometry.js';
import { flatNormals } from './normals.js';
import { thinPoints } from './thin-points.js';
import { weld } from './weld.js';

// A static import would be loaded with the converter's bundle, needed or not.
const { MeshoptSimplifier } = await import('meshoptimizer/simplifier');
await MeshoptSimplifier.ready;

/**
 * The default error is this share of a mesh's size. With no bound, every small part would collapse.
 */
const DEFAULT_MAX_ERROR = 0.1;
/** A result of up to this multiple of the target counts as reaching it. */
const SLACK = 1.1;
const NORMAL_WEIGHT = 0.5;
/** This is meshoptimizer's flag for a vertex whose seam must stay. */
const PROTECT = 2;

interface Goal {
  share: number;
  /** The error is in the mesh's own units. */
  maxError?: number;
  flags: SimplifierFlags[];
}

interface Reduced {
  scene: Scene;
  /** The error is in metres. */
  error: number;
}

/** Applies the options `simplify` and `maxPoints`. It reports nothing if neither had work to do. */
export function simplify(
  source: Scene,
  { simplify: share = 1, simplifyMaxError, maxPoints = Infinity }: MeshOptions,
  warnings: Warnings,
): { scene: Scene; simplification?: Simplification } {
  const before = countScene(source, defaultLimits);
  const sourcePointCount = source.thinned?.pointCount ?? before.points;
  if (share === 1 && sourcePointCount <= maxPoints) return { scene: source };
  const shared =
    share < 1 ? keepShare(source, share, simplifyMaxError, warnings) : { scene: source, error: 0 };
  const { scene, error } = limitPoints(shared.scene, maxPoints);
  return {
    scene: { ...scene, thinned: undefined },
    simplification: {
      sourceTriangleCount: before.triangles,
      sourcePointCount,
      error: shared.error + error,
    },
  };
}

/**
 * Shares `most` points among the clouds by their sizes, with every instance counted. The error
 * includes that of thinning a scan as it was read.
 */
function limitPoints(source: Scene, most: number): Reduced {
  let { points } = countScene(source, defaultLimits);
  let [left, error] = [Math.min(most, points), 0];
  const scene = mapGeometry(source, (mesh, scale, instances) => {
    if (mesh.kind !== 'points' || mesh.indices.length === 0) return mesh;
    const budget = Math.floor((left * mesh.indices.length) / points);
    left -= budget * instances;
    points -= mesh.indices.length * instances;
    const result = thinPoints(mesh, budget);
    error = Math.max(error, (result.error + (source.thinned?.error ?? 0)) * scale);
    return result.mesh;
  });
  return { scene, error };
}

/**
 * Keeps `share` of each mesh's triangles or points, or more where fewer would pass `maxError`
 * metres.
 */
function keepShare(
  source: Scene,
  share: number,
  maxError: number | undefined,
  warnings: Warnings,
): Reduced {
  // A scan that was thinned as it was read has no more than its share left.
  if (source.thinned) return { scene: source, error: 0 };
  // Meshes that meet must keep their rims, or cracks would open between them.
  const surfaces = listMeshes(source).filter(({ kind }) => kind === 'polygons');
  const isAlone = new Set(surfaces.map(({ indices }) => indices)).size === 1;
  const flags: SimplifierFlags[] = isAlone ? ['ErrorAbsolute'] : ['ErrorAbsolute', 'LockBorder'];

  let error = 0;
  const scene = mapGeometry(source, (mesh, scale) => {
    if (mesh.kind === 'lines' || mesh.indices.length === 0) return mesh;
    const bound = maxError && maxError / scale;
    const result =
      mesh.kind === 'points'
        ? thinPoints(mesh, Math.max(Math.round(mesh.indices.length * share), 1), bound)
        : simplifyMesh(mesh, { share, maxError: bound, flags });
    error = Math.max(error, result.error * scale);
    return result.mesh;
  });

  const [before, after] = [source, scene].map((it) => countScene(it, defaultLimits));
  for (const kind of ['triangles', 'points'] as const) {
    if (after[kind] <= Math.ceil(before[kind] * share * SLACK)) continue;
    const harm = kind === 'points' ? 'empty a mesh' : 'tear a seam';
    warnings.add(
      'SIMPLIFY_LIMITED',
      `${after[kind]} of ${before[kind]} ${kind} are kept, as fewer would pass the error allowed or ${harm}.`,
    );
  }
  if (after.lines > 0) {
    warnings.add('OPTION_IGNORED', 'The option simplify leaves lines as they are.');
  }
  return { scene, error };
}

function simplifyMesh(source: Mesh, goal: Goal): { mesh: Mesh; error: number } {
  const isFlat = source.normals?.mapping === 'polygon';
  const shaded = isFlat ? { ...source, normals: undefined } : completeNormals(source, true);
  const { polygonMaterials, ...whole } = triangulate(weld(shaded));
  if (whole.indices.length === 0) return { mesh: source, error: 0 };
  // Vertices are split by material, so that a border between two is a seam like any other.
  const slots: Layer[] = polygonMaterials
    ? [{ mapping: 'polygon', size: 1, values: new Float32Array(polygonMaterials) }]
    : [];
  const split = unifyVertices({ ...whole, uvSets: [...whole.uvSets, ...slots] });

  const [indices, error] = collapse(split, Math.floor(countTriangles(source) * goal.share), goal);
  if (indices.length === 0) return { mesh: source, error: 0 };
  const slotOf = split.uvSets[whole.uvSets.length]?.values;
  const mesh = weld(
    unifyVertices({
      ...split,
      indices,
      uvSets: split.uvSets.slice(0, whole.uvSets.length),
      smoothingGroups: undefined,
      polygonMaterials:
        slotOf && new Uint32Array(indices.length / 3).map((_, i) => slotOf[indices[i * 3]]),
    }),
  );
  return { mesh: isFlat ? flatNormals(mesh) : mesh, error };
}

function collapse(mesh: Mesh, triangles: number, goal: Goal): [Uint32Array, number] {
  const { indices, normals, colors } = mesh;
  const points = localFloats(mesh.positions);
  const target = Math.min(Math.max(triangles, 1) * 3, indices.length);
  const bound = goal.maxError ?? MeshoptSimplifier.getScale(points, 3) * DEFAULT_MAX_ERROR;
  if (!colors) {
    const plain = MeshoptSimplifier.simplify(indices, points, 3, target, bound, goal.flags);
    if (!normals || plain[0].length <= target * SLACK) return plain;
  }

  // Hard edges and changes of colour hold the plain method up. This one weighs them as errors.
  const layers = [normals, colors].filter((layer) => layer !== undefined);
  const weights = layers.flatMap((layer) =>
    new Array<number>(layer.size).fill(layer === normals ? NORMAL_WEIGHT : 1),
  );
  return MeshoptSimplifier.simplifyWithAttributes(
    indices,
    points,
    3,
    interleave(layers, points.length / 3, weights.length),
    weights.length,
    weights,
    protectSeams(points, mesh.uvSets),
    target,
    bound,
    [...goal.flags, 'Permissive'],
  );
}

function interleave(layers: Layer[], count: number, stride: number): Float32Array {
  const all = new Float32Array(count * stride);
  for (let vertex = 0, to = 0; vertex < count; vertex++) {
    for (const { values, size } of layers) {
      for (let n = 0; n < size; n++) all[to++] = values[vertex * size + n];
    }
  }
  return all;
}

/** Marks each vertex that differs in any of the layers from the first at its position. */
function protectSeams(points: Float32Array, layers: Layer[]): Uint8Array {
  const firsts = MeshoptSimplifier.generatePositionRemap(points, 3);
  const marks = new Uint8Array(firsts.length);
  for (const { values, size } of layers) {
    for (let i = 0; i < values.length; i++) {
      const vertex = Math.floor(i / size);
      if (values[i] !== values[firsts[vertex] * size + (i % size)]) marks[vertex] = PROTECT;
    }
  }
  return marks;
}

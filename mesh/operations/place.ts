import type { Warnings } from '../checks/warnings.js';
import type { Format } from '../formats/format.js';
import { type Bounds, boundsOf } from '../geometry/bounds.js';
import {
  eulerRotation,
  isIdentity,
  type Matrix,
  multiply,
  scaling,
  toMetresYUp,
  translation,
  type Vector3,
} from '../geometry/matrix.js';
import { transformPoints } from '../geometry/transform.js';
import { unifyVertices } from '../geometry/vertices.js';
import { listPosed } from '../inspect/measure.js';
import type { MeshOptions } from '../options.js';
import { createMesh, type Mesh } from '../scene/mesh.js';
import { createNode, type Scene } from '../scene/scene.js';
import { listNodes, memoize } from '../scene/walk.js';
import { scaleDistances } from './scale-distances.js';
import { METRES } from './units.js';

/** Brings the source to metres and Y up, then scales, turns and centres it. */
export function place(
  source: Scene,
  format: Format,
  options: MeshOptions,
  warnings: Warnings,
): Scene {
  const { sourceUnit, sourceUpAxis, scale = 1, rotate, center } = options;
  let scene = source;
  if ((sourceUnit ?? sourceUpAxis) && !scene.unitless) {
    warnings.add('OPTION_IGNORED', 'The source declares its own unit and up axis, which are used.');
  } else if (sourceUnit ?? sourceUpAxis) {
    const metres = METRES[sourceUnit ?? 'METER'];
    const matrix = toMetresYUp(metres, sourceUpAxis ?? 'Y');
    // The 3MF writer bakes a bare root into the vertices, which then keep the source's numbers.
    if (format.frame?.outputUpAxis === 'Z') {
      scene = { ...scene, roots: [createNode({ children: scene.roots })] };
    }
    scene = { ...move(scene, matrix, metres), unitless: !sourceUnit };
  }
  scene = move(
    scene,
    rotate ? multiply(rotationInDegrees(rotate), scaling(scale)) : scaling(scale),
    scale,
  );
  return center ? move(scene, toOrigin(scene)) : scene;
}

/** Converts a scene from metres and Y up into the unit and up axis that the options ask for. */
export function toOutputFrame(scene: Scene, { outputUnit, outputUpAxis }: MeshOptions): Scene {
  const k = 1 / METRES[outputUnit ?? 'METER'];
  return move(
    scene,
    outputUpAxis === 'Z' ? multiply(rotationInDegrees([90, 0, 0]), scaling(k)) : scaling(k),
    k,
  );
}

/**
 * Only the roots move, so instances, skins and animation all survive. `scale` is what the matrix
 * multiplies lengths by.
 */
function move(source: Scene, matrix: Matrix, scale = 1): Scene {
  if (isIdentity(matrix)) return source;
  const scene = scale === 1 ? source : scaleDistances(source, scale);
  // A track would overwrite a root's new matrix, and a skin knows its joints by identity.
  const isRigged = scene.animations.length > 0 || listNodes(scene).some(({ skin }) => skin);
  const roots = isRigged
    ? [createNode({ matrix, children: scene.roots })]
    : scene.roots.map((root) => ({ ...root, matrix: multiply(matrix, root.matrix) }));
  return { ...scene, roots };
}

/** Quarter turns come out exact, so that a box does not gain coordinates such as 6e-17. */
function rotationInDegrees(degrees: number[]): Matrix {
  const matrix = eulerRotation(degrees.map((angle) => ((angle % 360) * Math.PI) / 180) as Vector3);
  return degrees.every((angle) => angle % 90 === 0)
    ? matrix.map((part) => Math.round(part) + 0)
    : matrix;
}

function toOrigin(scene: Scene): Matrix {
  // A file may hold points that no face uses.
  const usedPoints = memoize(
    ({ positions, indices }: Mesh) => unifyVertices(createMesh({ positions, indices })).positions,
  );
  let bounds: Bounds = boundsOf(new Float64Array());
  for (const { mesh, world } of listPosed(scene)) {
    bounds = boundsOf(transformPoints(usedPoints(mesh), world), bounds);
  }
  const { min, max } = bounds;
  return translation(...(min.map((low, i) => -(low + max[i]) / 2 || 0) as Vector3));
}

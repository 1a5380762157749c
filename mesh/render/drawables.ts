// Flattens a scene into the list of meshes that the renderer draws.
import { MeshError } from '../errors.js';
import { boundsOf, type Bounds } from '../geometry/bounds.js';
import { completeNormals } from '../geometry/complete-normals.js';
import {
  IDENTITY,
  multiply,
  scaling,
  toMetresYUp,
  translation,
  type Axis,
  type Matrix,
  type Vector3,
} from '../geometry/matrix.js';
import { bakePose } from '../geometry/pose.js';
import { transformPoints } from '../geometry/transform.js';
import { triangulate } from '../geometry/triangulate.js';
import { unifyVertices } from '../geometry/vertices.js';
import { splitByMaterial } from '../scene/layers.js';
import { countPolygons, type Mesh } from '../scene/mesh.js';
import type { Scene, SceneNode } from '../scene/scene.js';
import { memoize } from '../scene/walk.js';

/**
 * One instance of a mesh that has one material, no polygons but triangles, and one index per
 * vertex.
 */
export interface Drawable {
  mesh: Mesh;
  matrix: Matrix;
  castsShadows: boolean;
  receivesShadows: boolean;
  /** The id of its first triangle, line or point. Ids count from 1 across the whole scene. */
  firstId: number;
}

/** Everything that is visible, turned to have Y up and scaled to fit the unit sphere. */
export interface RenderScene {
  drawables: Drawable[];
  /** Half the model's width, height and depth. */
  extent: Vector3;
  /** This has room for the projected points of any one drawable. */
  scratch: Float64Array;
}

export function listDrawables(scene: Scene): Drawable[] {
  const partsOf = memoize((mesh: Mesh) =>
    splitByMaterial(completeNormals(mesh, true)).map((part) => triangulate(unifyVertices(part))),
  );
  const drawables: Drawable[] = [];
  let firstId = 1;
  const add = (node: SceneNode, parent: Matrix): void => {
    if (node.visible === false) return;
    const { castsShadows = true, receivesShadows = true } = node;
    const matrix = multiply(parent, node.matrix);
    for (const mesh of node.meshes.flatMap(partsOf)) {
      if (mesh.indices.length === 0) continue;
      drawables.push({ mesh, matrix, castsShadows, receivesShadows, firstId });
      firstId += countPolygons(mesh);
    }
    for (const child of node.children) add(child, matrix);
  };
  for (const root of bakePose(scene).roots) add(root, IDENTITY);
  if (drawables.length === 0) throw new MeshError('NO_GEOMETRY', 'All of the model is hidden.');
  return drawables;
}

export function boundsOfDrawables(drawables: Drawable[]): Bounds {
  let bounds = boundsOf(new Float64Array());
  for (const { mesh, matrix } of drawables) {
    bounds = boundsOf(transformPoints(mesh.positions, matrix), bounds);
  }
  return bounds;
}

export function normalizeScene(drawables: Drawable[], { min, max }: Bounds, up: Axis): RenderScene {
  const halves = max.map((high, i) => (high - min[i]) / 2);
  const radius = Math.hypot(...halves) || 1;
  const [x, y, z] = halves.map((half, i) => min[i] + half);
  const fit = multiply(scaling(1 / radius), multiply(toMetresYUp(1, up), translation(-x, -y, -z)));
  const order = { X: [1, 0, 2], Y: [0, 1, 2], Z: [0, 2, 1] }[up];
  const longest = drawables.reduce((max, { mesh }) => Math.max(max, mesh.positions.length), 0);
  return {
    drawables: drawables.map((drawable) => ({
      ...drawable,
      matrix: multiply(fit, drawable.matrix),
    })),
    extent: order.map((axis) => halves[axis] / radius) as Vector3,
    scratch: new Float64Array(longest),
  };
}

export function drawableOf({ drawables }: RenderScene, id: number): Drawable {
  let low = 0;
  for (let high = drawables.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (drawables[middle].firstId <= id) low = middle;
    else high = middle - 1;
  }
  return drawables[low];
}

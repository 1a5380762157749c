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

/** One instance of a mesh of one material, as triangles, lines or points with plain vertices. */
export interface Prop {
  mesh: Mesh;
  matrix: Matrix;
  castsShadows: boolean;
  receivesShadows: boolean;
  /** The number of its first triangle, line or point among all on the stage, from 1. */
  firstId: number;
}

/** All that shows, with Y up, in the sphere of radius 1 around the origin. */
export interface Stage {
  props: Prop[];
  /** Half the model's width, height and depth. */
  extent: Vector3;
  /** Room for the points of any one prop. */
  scratch: Float64Array;
}

export function listProps(scene: Scene): Prop[] {
  const partsOf = memoize((mesh: Mesh) =>
    splitByMaterial(completeNormals(mesh, true)).map((part) => triangulate(unifyVertices(part))),
  );
  const props: Prop[] = [];
  let firstId = 1;
  const add = (node: SceneNode, parent: Matrix): void => {
    if (node.visible === false) return;
    const { castsShadows = true, receivesShadows = true } = node;
    const matrix = multiply(parent, node.matrix);
    for (const mesh of node.meshes.flatMap(partsOf)) {
      if (mesh.indices.length === 0) continue;
      props.push({ mesh, matrix, castsShadows, receivesShadows, firstId });
      firstId += countPolygons(mesh);
    }
    for (const child of node.children) add(child, matrix);
  };
  for (const root of bakePose(scene).roots) add(root, IDENTITY);
  if (props.length === 0) throw new MeshError('NO_GEOMETRY', 'All of the model is hidden.');
  return props;
}

export function boundsOfProps(props: Prop[]): Bounds {
  let bounds = boundsOf(new Float64Array());
  for (const { mesh, matrix } of props) {
    bounds = boundsOf(transformPoints(mesh.positions, matrix), bounds);
  }
  return bounds;
}

export function setStage(props: Prop[], { min, max }: Bounds, up: Axis): Stage {
  const halves = max.map((high, i) => (high - min[i]) / 2);
  const radius = Math.hypot(...halves) || 1;
  const [x, y, z] = halves.map((half, i) => min[i] + half);
  const fit = multiply(scaling(1 / radius), multiply(toMetresYUp(1, up), translation(-x, -y, -z)));
  const order = { X: [1, 0, 2], Y: [0, 1, 2], Z: [0, 2, 1] }[up];
  const longest = props.reduce((most, { mesh }) => Math.max(most, mesh.positions.length), 0);
  return {
    props: props.map((prop) => ({ ...prop, matrix: multiply(fit, prop.matrix) })),
    extent: order.map((axis) => halves[axis] / radius) as Vector3,
    scratch: new Float64Array(longest),
  };
}

export function propOf({ props }: Stage, id: number): Prop {
  let low = 0;
  for (let high = props.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (props[middle].firstId <= id) low = middle;
    else high = middle - 1;
  }
  return props[low];
}

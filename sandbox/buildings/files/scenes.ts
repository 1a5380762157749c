import {
  createMaterial,
  createMesh,
  createNode,
  createScene,
  linearOfByte,
  type Material,
  type Mesh,
  type Rgb,
  type Scene,
} from '../../../mesh/design.js';
import type { Description } from '../descriptions.js';
import type { Design } from '../design/designs.js';
import { finishes } from '../design/finishes.js';
import {
  allFaces,
  cross,
  type Element,
  type Face,
  type Finish,
  lengthOf,
  minus,
  type Point,
  rgbOf,
} from '../design/solids.js';

const scanPoints = 20_000;

const linearRgb = (finish: Finish) => rgbOf(finish).map((byte) => linearOfByte[byte]) as Rgb;

const materials = new Map<Finish, Material>(
  Object.values<Finish>(finishes).map((finish) => [
    finish,
    createMaterial({
      name: finish.name,
      baseColor: linearRgb(finish),
      ...(finish.glossy ? { opacity: 0.7, roughness: 0.1 } : { roughness: 0.85 }),
    }),
  ]),
);

/** Packs points into one array, turned so that Y is up. */
function packed(points: Point[]): Float64Array {
  const values = new Float64Array(points.length * 3);
  points.forEach((point, i) => {
    values[i * 3] = point[0];
    values[i * 3 + 1] = point[2];
    values[i * 3 + 2] = -point[1];
  });
  return values;
}

function meshOf(name: string, faces: Face[]): Mesh {
  const used = [...new Set(faces.map(({ finish }) => finish))];
  // The faces of a solid share their corners, which thus become shared control points.
  const points = new Map<Point, number>();
  const indices: number[] = [];
  const starts = [0];
  for (const { corners } of faces) {
    for (const corner of corners) {
      if (!points.has(corner)) points.set(corner, points.size);
      indices.push(points.get(corner) ?? 0);
    }
    starts.push(indices.length);
  }
  return createMesh({
    name,
    positions: packed([...points.keys()]).map((value) => Math.round(value * 1000) / 1000),
    indices: Uint32Array.from(indices),
    polygonStarts: Uint32Array.from(starts),
    normals: {
      mapping: 'polygon',
      size: 3,
      values: new Float32Array(packed(faces.map(({ normal }) => normal))),
    },
    materials: used.flatMap((finish) => materials.get(finish) ?? []),
    polygonMaterials: new Uint32Array(faces.map(({ finish }) => used.indexOf(finish))),
  });
}

/**
 * Builds a scene with a node for each floor, the roof and the grounds, and under it one for each
 * type of element.
 */
export function modelScene(
  { name, description, floors }: Description,
  { elements }: Design,
): Scene {
  const level = (title: string, members: Element[]) =>
    createNode({
      name: title,
      children: [...new Set(members.map(({ type }) => type))].map((type) => {
        const name = `${title}: ${type}`;
        return createNode({
          name,
          meshes: [meshOf(name, allFaces(members.filter((each) => each.type === type)))],
        });
      }),
    });
  const roots = [
    level(
      'Grounds',
      elements.filter(({ floor }) => floor === undefined),
    ),
    ...[...floors.map((floor) => floor.name), 'Roof'].map((title, i) =>
      level(
        title,
        elements.filter(({ floor }) => floor === i),
      ),
    ),
  ];
  return createScene({ name, roots, metadata: { title: name, description } });
}

/** Returns the point that is `u` along a triangle's first edge, and `v` along its second. */
function pointIn(corner: Point, edges: Point[], u: number, v: number): Point {
  const on = (axis: number): number => corner[axis] + (edges[0][axis] * u + edges[1][axis] * v);
  return [on(0), on(1), on(2)];
}

/**
 * Builds a scene of coloured points spread evenly over the envelope and the grounds, as a scan from
 * outside gives.
 */
export function scanScene({ name }: Description, { elements }: Design): Scene {
  const outside = elements.filter(
    ({ type, name }) => type !== 'Furniture' && name !== 'Partition' && name !== 'Floorboards',
  );
  const triangles = allFaces(outside)
    .filter(({ normal }) => normal[2] > -0.5)
    .flatMap(({ corners: [first, ...others], finish }) =>
      others.slice(1).map((corner, i) => {
        const edges = [minus(others[i], first), minus(corner, first)];
        return { first, edges, finish, area: lengthOf(cross(edges[0], edges[1])) / 2 };
      }),
    );
  const density = scanPoints / triangles.reduce((sum, { area }) => sum + area, 0);

  const points: Point[] = [];
  const colours = new Float32Array(scanPoints * 4).fill(1);
  let due = 0;
  for (const { first, edges, finish, area } of triangles) {
    due += area * density;
    const colour = materials.get(finish)?.baseColor ?? [];
    for (let count = points.length; count < Math.round(due); count++) {
      // Roberts' low-discrepancy sequence spreads the points evenly, with no visible grid and no
      // random numbers.
      const u = (count * 0.7548776662) % 1;
      const v = (count * 0.569840291) % 1;
      points.push(u + v > 1 ? pointIn(first, edges, 1 - u, 1 - v) : pointIn(first, edges, u, v));
      colours.set(colour, count * 4);
    }
  }
  const mesh = createMesh({
    name,
    kind: 'points',
    positions: packed(points),
    colors: { mapping: 'controlPoint', size: 4, values: colours },
  });
  return createScene({ name, roots: [createNode({ name, meshes: [mesh] })] });
}

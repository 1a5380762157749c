import { createMesh, type Mesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene, type Scene } from '../../mesh/scene/scene.js';

/** Exporters write six decimals. */
const round = (value: number): number => Math.round(value * 1e6) / 1e6;

/** Rolling ground with normals and UVs, as `tiles` meshes that share `triangles` between them. */
export function terrain(triangles: number, tiles = 1): Scene {
  const cells = triangles / tiles / 2;
  let rows = Math.floor(Math.sqrt(cells));
  while (cells % rows !== 0) rows--;
  const across = Math.ceil(Math.sqrt(tiles));
  const roots = Array.from({ length: tiles }, (_, i) => {
    const mesh = tile(cells / rows, rows, i % across, Math.floor(i / across));
    return createNode({ name: `tile_${i}`, meshes: [{ ...mesh, name: `tile_${i}` }] });
  });
  return createScene({ name: 'terrain', roots });
}

function tile(columns: number, rows: number, tileX: number, tileZ: number): Mesh {
  const count = (columns + 1) * (rows + 1);
  const positions = new Float64Array(count * 3);
  const normals = new Float32Array(count * 3);
  const uvs = new Float32Array(count * 2);
  const indices = new Uint32Array(columns * rows * 6);
  for (let row = 0, i = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, i++) {
      const x = (tileX * columns + column) * 0.012347;
      const z = (tileZ * rows + row) * 0.012347;
      const normal = [-Math.cos(x) * Math.cos(z), 1, Math.sin(x) * Math.sin(z)];
      const length = Math.hypot(...normal);
      positions.set([x, Math.sin(x) * Math.cos(z), z].map(round), i * 3);
      normals.set(
        normal.map((part) => round(part / length)),
        i * 3,
      );
      uvs.set([column / columns, row / rows].map(round), i * 2);
      if (row === rows || column === columns) continue;
      const below = i + columns + 1;
      indices.set([i, below, i + 1, i + 1, below, below + 1], (row * columns + column) * 6);
    }
  }
  return createMesh({
    positions,
    indices,
    normals: { mapping: 'controlPoint', size: 3, values: normals },
    uvSets: [{ mapping: 'controlPoint', size: 2, values: uvs }],
  });
}

/** The same vertices and triangles, as one mesh. */
export function merged(scene: Scene): Scene {
  const meshes = scene.roots.map((node) => node.meshes[0]);
  const join = <T extends Float64Array | Float32Array | Uint32Array>(
    Type: new (length: number) => T,
    part: (mesh: Mesh, i: number) => T,
  ): T => {
    const parts = meshes.map(part);
    const whole = new Type(parts[0].length * parts.length);
    parts.forEach((values, i) => whole.set(values, i * values.length));
    return whole;
  };
  const mesh = createMesh({
    positions: join<Float64Array>(Float64Array, (it) => it.positions),
    indices: join(Uint32Array, (it, i) =>
      it.indices.map((index) => index + (i * it.positions.length) / 3),
    ),
    normals: {
      mapping: 'controlPoint',
      size: 3,
      values: join<Float32Array>(Float32Array, (it) => it.normals?.values ?? new Float32Array()),
    },
    uvSets: [
      {
        mapping: 'controlPoint',
        size: 2,
        values: join<Float32Array>(Float32Array, (it) => it.uvSets[0].values),
      },
    ],
  });
  return createScene({ name: scene.name, roots: [createNode({ meshes: [mesh] })] });
}

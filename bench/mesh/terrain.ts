import { createMesh, createNode, createScene, type Mesh, type Scene } from '../../mesh/design.js';

/** Rounds to six decimals, as most exporters do. */
const round = (value: number): number => Math.round(value * 1e6) / 1e6;

/** Makes rolling ground with normals and UVs, cut into `tiles` meshes with `triangles` in all. */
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

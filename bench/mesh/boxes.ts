import { createMesh, createNode, createScene, type Mesh, type Scene } from '../../mesh/design.js';

export const TRIANGLES_PER_BOX = 12;

// prettier-ignore
const CORNERS = [0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3];
const NORMALS = [-1, 0, 0, 1, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, -1, 0, 0, 1];
const UVS = [0, 0, 1, 0, 1, 1, 0, 1];

/** Makes boxes as a modeller exports them: quads whose corners index normals and UVs separately. */
export function boxes(count: number): Scene {
  const roots = Array.from({ length: count }, (_, i) =>
    createNode({ name: `box_${i}`, meshes: [boxAt(i)] }),
  );
  return createScene({ name: 'boxes', roots });
}

function boxAt(box: number): Mesh {
  const cell = [box % 224, 0, Math.floor(box / 224)];
  const side = 900_001 + (box % 97);
  return createMesh({
    name: `box_${box}`,
    positions: Float64Array.from({ length: 24 }, (_, i) => {
      const [point, axis] = [Math.floor(i / 3), i % 3];
      return (cell[axis] * 1_371_233 + ((point >> (2 - axis)) & 1) * side) / 1e6;
    }),
    indices: Uint32Array.from(CORNERS),
    polygonStarts: Uint32Array.from({ length: 7 }, (_, i) => i * 4),
    normals: {
      mapping: 'corner',
      size: 3,
      values: Float32Array.from(NORMALS),
      indices: Uint32Array.from(CORNERS, (_, corner) => corner >> 2),
    },
    uvSets: [
      {
        mapping: 'corner',
        size: 2,
        values: Float32Array.from(UVS),
        indices: Uint32Array.from(CORNERS, (_, corner) => corner % 4),
      },
    ],
  });
}

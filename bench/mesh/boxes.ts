import { createMesh, type Mesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene, type Scene } from '../../mesh/scene/scene.js';

export const TRIANGLES_TO_A_BOX = 12;

// prettier-ignore
const CORNERS = [0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3];
const NORMALS = [-1, 0, 0, 1, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, -1, 0, 0, 1];
const UVS = [0, 0, 1, 0, 1, 1, 0, 1];

/** Boxes as a modeller exports them: quads with flat normals, and three indices to each corner. */
export function boxes(count: number, meshCount = count): Scene {
  const each = count / meshCount;
  const roots = Array.from({ length: meshCount }, (_, i) =>
    createNode({ name: `box_${i}`, meshes: [meshOf(`box_${i}`, i * each, each)] }),
  );
  return createScene({ name: 'boxes', roots });
}

function meshOf(name: string, first: number, count: number): Mesh {
  const perCorner = (index: (box: number, corner: number) => number): Uint32Array =>
    Uint32Array.from({ length: count * 24 }, (_, i) => index(Math.floor(i / 24), i % 24));
  const repeat = (values: number[]): Float32Array =>
    Float32Array.from({ length: count * values.length }, (_, i) => values[i % values.length]);
  return createMesh({
    name,
    positions: Float64Array.from({ length: count * 24 }, (_, i) => {
      const [box, point, axis] = [first + Math.floor(i / 24), Math.floor(i / 3) % 8, i % 3];
      const cell = [box % 224, 0, Math.floor(box / 224)][axis];
      return (cell * 1_371_233 + ((point >> (2 - axis)) & 1) * (900_001 + (box % 97))) / 1e6;
    }),
    indices: perCorner((box, corner) => box * 8 + CORNERS[corner]),
    polygonStarts: Uint32Array.from({ length: count * 6 + 1 }, (_, i) => i * 4),
    normals: {
      mapping: 'corner',
      size: 3,
      values: repeat(NORMALS),
      indices: perCorner((box, corner) => box * 6 + (corner >> 2)),
    },
    uvSets: [
      {
        mapping: 'corner',
        size: 2,
        values: repeat(UVS),
        indices: perCorner((box, corner) => box * 4 + (corner % 4)),
      },
    ],
  });
}

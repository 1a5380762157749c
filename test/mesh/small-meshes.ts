import fc from 'fast-check';
import type { Scene } from '../../mesh/design.js';
import { scaling, translation } from '../../mesh/geometry/matrix.js';
import { triangulate } from '../../mesh/geometry/triangulate.js';
import { cornerIndices } from '../../mesh/scene/layers.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh, type Layer, materialOf } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listPlacements } from '../../mesh/scene/walk.js';
import { png } from './fixtures.js';

/** Lists every corner of every placed mesh, with all that it carries. */
export function drawn(scene: Scene) {
  // Adding 0 makes -0 the same as 0.
  const round = (value: number) => Math.round(value * 1e6) / 1e6 + 0;
  return listPlacements(scene).map(({ mesh: whole, node, world }) => {
    const mesh = triangulate(whole);
    const valuesOf = (values: ArrayLike<number>, size: number, indices: Uint32Array) =>
      [...indices].flatMap((at) =>
        Array.from({ length: size }, (_, i) => round(values[at * size + i])),
      );
    const layer = (it?: Layer) => it && valuesOf(it.values, it.size, cornerIndices(mesh, it));
    const material = materialOf(mesh, 0);
    return {
      names: [node.name, mesh.name, material?.name],
      textures: Object.keys(material?.textures ?? {}),
      world: world.map(round),
      positions: valuesOf(mesh.positions, 3, mesh.indices),
      normals: layer(mesh.normals),
      uvs: layer(mesh.uvSets[0]),
    };
  });
}

const image = { name: 'a.png', mediaType: 'image/png' as const, bytes: await png([1, 2, 3]) };
export const MATERIALS = [
  createMaterial({ name: 'plain' }),
  createMaterial({ name: 'shiny', metallic: 1 }),
  createMaterial({ name: 'painted', textures: { baseColor: { image } } }),
  createMaterial({ name: 'shaded', textures: { occlusion: { image } } }),
  createMaterial({
    name: 'tiled',
    textures: { baseColor: { image, transform: { offset: [0, 0], scale: [2, 2], rotation: 0 } } },
  }),
];

const names = fc.constantFrom('', 'wall', 'Wall', 'Tür "3" \\ <&>', '壁');

/** Makes a strip of quads or triangles, which may be far away, or wide, or have a flaw. */
const strips = fc
  .record({
    name: names,
    cells: fc.integer({ min: 1, max: 3 }),
    start: fc.constantFrom(0, 0, 9000.123, 5412345.678),
    step: fc.constantFrom(1, 1, 0.001, 70_000.001),
    isQuads: fc.boolean(),
    normals: fc.constantFrom(undefined, 'controlPoint', 'controlPoint', 'polygon'),
    uvs: fc.constantFrom(undefined, 'controlPoint', 'controlPoint', 'corner'),
    flaw: fc.constantFrom('', '', '', '', 'zero normal', 'spare point'),
    material: fc.option(fc.constantFrom(...MATERIALS)),
  })
  .map(({ name, cells, start, step, isQuads, normals, uvs, flaw, material }) => {
    const controlPoint = cells * 2 + (flaw === 'spare point' ? 3 : 2);
    const pattern = isQuads ? [0, 2, 3, 1] : [0, 2, 3, 0, 3, 1];
    const indices = Array.from({ length: cells }, (_, i) => pattern.map((it) => it + i * 2)).flat();
    const counts = { controlPoint, corner: indices.length, polygon: isQuads ? cells : cells * 2 };
    const layer = (mapping: Layer['mapping'], size: number, least: number) => ({
      mapping,
      size,
      values: Float32Array.from({ length: counts[mapping] * size }, (_, i) =>
        i < size ? least : ((i % 7) + 1) / 8,
      ),
    });
    return createMesh({
      name,
      positions: Float64Array.from(
        Array.from({ length: controlPoint }, (_, i) => [
          start + (i >> 1) * step,
          i % 2,
          i / 8,
        ]).flat(),
      ),
      indices: Uint32Array.from(indices),
      polygonStarts: isQuads ? Uint32Array.from({ length: cells + 1 }, (_, i) => i * 4) : undefined,
      normals: normals && layer(normals, 3, flaw === 'zero normal' ? 0 : 1),
      uvSets: uvs ? [layer(uvs, 2, 0)] : [],
      materials: material ? [material] : [],
    });
  });

/** Nodes may share a mesh, or its geometry, and one may be inside another as well as at the top. */
export const scenes = fc
  .record({
    meshes: fc.array(strips, { minLength: 1, maxLength: 5 }),
    nodes: fc.array(
      fc.record({
        name: names,
        picks: fc.array(fc.nat(4), { minLength: 1, maxLength: 2, size: 'xsmall' }),
        matrix: fc.constantFrom(undefined, undefined, translation(0.1, 0, -2), scaling(-2)),
        more: fc.constantFrom('', '', '', 'other material', 'child', 'metadata'),
      }),
      { minLength: 1, maxLength: 5 },
    ),
  })
  .map(({ meshes, nodes }) => {
    const roots = nodes.map(({ name, picks, matrix, more }) =>
      createNode({
        name,
        matrix,
        meshes: picks
          .slice(0, picks[0] === 0 ? 2 : 1)
          .map((pick) => meshes[pick % meshes.length])
          .map((it) => (more === 'other material' ? { ...it, materials: [MATERIALS[0]] } : it)),
        metadata: more === 'metadata' ? { id: 7 } : undefined,
      }),
    );
    nodes.forEach(({ more }, i) => i > 0 && more === 'child' && roots[i].children.push(roots[0]));
    return createScene({ roots });
  });

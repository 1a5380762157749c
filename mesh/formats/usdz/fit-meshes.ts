// Reduces meshes to what RealityKit draws: one-sided triangles with normals and one material.
import type { Warnings } from '../../checks/warnings.js';
import { FLOAT32_WARNING_REACH, losesDetailAsFloat32 } from '../../geometry/bounds.js';
import { triangulate } from '../../geometry/triangulate.js';
import { reverseWinding } from '../../geometry/transform.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { mapGeometry } from '../../operations/map-geometry.js';
import { flatNormals, unitNormals } from '../../operations/normals.js';
import { clampUnit } from '../../scene/color.js';
import { groupByMaterial, selectPolygons } from '../../scene/layers.js';
import type { Rgb } from '../../scene/material.js';
import { createMesh, type Layer, type Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { listMeshes, mapMeshes, memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { MaterialFitter } from './fit-materials.js';

/** A mesh's UV sets have these names. RealityKit reads no more than two. */
export const UV_NAMES = ['st', 'st1'];

/**
 * Returns the scene with every mesh fitted. Two of its meshes have the same `indices` array if, and
 * only if, they differ in nothing but their name and material.
 */
export async function fitMeshes(source: Scene, context: WriteContext): Promise<Scene> {
  const { warnings } = context;
  const scene = mapGeometry(source, (mesh) => toTriangles(mesh, warnings));
  const materials = new MaterialFitter(context);
  const shapes = memoize((_: Uint32Array) => new Map<string, Mesh>());
  const fitted = new Map<Mesh, Mesh[]>();

  const meshes = listMeshes(scene);
  for (const mesh of meshes) {
    const { name, uvSets, colors, indices } = mesh;
    const parts: Mesh[] = [];
    for (const [slot, polygons] of groupByMaterial(mesh)) {
      const { material, tint } = await materials.fit(mesh.materials[slot], uvSets.length, !!colors);
      const add = (label: string, side: string, make: () => Mesh): Mesh => {
        const key = `${slot} of ${mesh.materials.length}, ${tint?.join()}, ${side}`;
        const shape = shapes(indices).get(key) ?? make();
        shapes(indices).set(key, shape);
        parts.push({ ...shape, name: label, materials: [material] });
        return shape;
      };
      const front = add(name, 'front', () => toPart(mesh, polygons, tint, warnings));
      if (!material.doubleSided) continue;
      add(`${name || 'Mesh'}_back`, 'back', () => backOf(front));
      warnings.add(
        'MATERIAL_APPROXIMATED',
        "Apple's renderer draws one side of a face, so each two-sided face is written twice, back to back.",
      );
    }
    context.progress(fitted.set(mesh, parts).size / meshes.length / 2);
  }
  return mapMeshes(scene, (mesh) => fitted.get(mesh) ?? []);
}

function toTriangles(source: Mesh, warnings: Warnings): Mesh {
  if (source.uvSets.length > UV_NAMES.length)
    warnings.add('UVS_DROPPED', 'USDZ cannot hold more than two UV sets.');
  const { positions, indices, polygonStarts, normals, colors, polygonMaterials } = source;
  const uvSets = source.uvSets.slice(0, UV_NAMES.length);
  // prettier-ignore
  const mesh = createMesh({ positions, indices, polygonStarts, normals, colors, uvSets, polygonMaterials });
  // A renderer that is left to make normals may round off the edges of a box.
  const triangles = triangulate(unitNormals(normals ? mesh : flatNormals(mesh)));
  // Different geometries may have come with one array of indices.
  return { ...triangles, indices: triangles.indices.subarray() };
}

function toPart(
  mesh: Mesh,
  polygons: Uint32Array,
  tint: Rgb | undefined,
  warnings: Warnings,
): Mesh {
  const { positions, indices, normals, uvSets, colors } = unifyVertices(
    mesh.polygonMaterials ? selectPolygons(mesh, polygons) : mesh,
  );
  if (losesDetailAsFloat32(positions, FLOAT32_WARNING_REACH)) {
    const message = 'A mesh is so wide that the 32-bit numbers of USDZ round its coordinates.';
    warnings.add('PRECISION_LOST', message);
  }
  const part = createMesh({ positions, indices: indices.subarray(), normals, uvSets });
  if (colors && tint) part.colors = tintColors(colors, tint, warnings);
  else if (colors)
    warnings.add('VERTEX_COLORS_DROPPED', 'USDZ cannot hold vertex colours beside a colour map.');
  return part;
}

function tintColors(colors: Layer, tint: Rgb, warnings: Warnings): Layer {
  warnings.add(
    'MATERIAL_APPROXIMATED',
    'Vertex colours are written, but some versions of AR Quick Look do not draw them.',
  );
  if (colors.values.some((part, i) => i % 4 === 3 && part < 1))
    warnings.add('VERTEX_COLORS_DROPPED', 'USDZ cannot hold the alpha of vertex colours.');
  const values = colors.values.map((part, i) => (i % 4 === 3 ? 1 : clampUnit(part) * tint[i % 4]));
  return { ...colors, values };
}

function backOf({ normals, ...front }: Mesh): Mesh {
  const reversed = normals && { ...normals, values: normals.values.map((part) => -part) };
  return reverseWinding({ ...front, normals: reversed });
}

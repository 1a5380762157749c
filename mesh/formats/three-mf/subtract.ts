// Cuts a slicer's negative parts out of its solid ones, with Manifold.
import loadManifold, { type Manifold } from 'manifold-3d';
import { transformMesh } from '../../geometry/transform.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { createMesh, type Layer, type Mesh, sequence } from '../../scene/mesh.js';
import { createScene, type SceneNode } from '../../scene/scene.js';
import { listPlacements } from '../../scene/walk.js';

const library = await loadManifold();
library.setup();

/** Manifold interpolates a vertex's numbers: its position, then its UV, then its colour. */
const UV_START = 3;
const COLOR_START = 5;

/**
 * Returns the meshes of `solid`, less the space within `cutters`, in the frame of the nodes' parent.
 * Returns undefined unless every one is a closed surface that faces out.
 */
export function subtract(solid: SceneNode, cutters: SceneNode[]): Mesh[] | undefined {
  const made: Manifold[] = [];
  const own = (shape: Manifold): Manifold => (made.push(shape), shape);
  try {
    const meshes = placedMeshesOf([solid]);
    const tools = placedMeshesOf(cutters).map((mesh) => own(toManifold(mesh, 3, false)));
    const shapes = meshes.map((mesh) => own(toManifold(mesh, sizeOf(mesh), true)));
    if (!made.every((shape) => shape.volume() > 0)) return undefined;
    return meshes.flatMap((mesh, i) => {
      const rest = own(library.Manifold.difference([shapes[i], ...tools]));
      return rest.isEmpty() ? [] : toMesh(rest, mesh);
    });
  } catch (error) {
    if (error instanceof library.ManifoldError) return undefined;
    throw error;
  } finally {
    for (const shape of made) shape.delete();
  }
}

function placedMeshesOf(roots: SceneNode[]): Mesh[] {
  return listPlacements(createScene({ roots })).map(({ mesh, world }) =>
    unifyVertices(transformMesh(mesh, world)),
  );
}

function sizeOf({ colors, uvSets }: Mesh): number {
  return colors ? COLOR_START + 4 : uvSets.length > 0 ? COLOR_START : UV_START;
}

/**
 * The walls of a cut get zeros for their UVs and colours, so colours are inverted to make them white.
 * They have the face id 0, and so the material of the first triangle.
 */
function toManifold(mesh: Mesh, numProp: number, isSolid: boolean): Manifold {
  const { positions, uvSets, colors, indices } = mesh;
  const vertProperties = new Float32Array((positions.length / 3) * numProp).map((_, at) => {
    const [vertex, i] = [Math.floor(at / numProp), at % numProp];
    if (i < UV_START) return positions[vertex * 3 + i];
    if (i < COLOR_START) return uvSets.at(0)?.values[vertex * 2 + i - UV_START] ?? 0;
    return 1 - (colors?.values[vertex * 4 + i - COLOR_START] ?? 1);
  });
  const faceID = sequence(indices.length / 3).map((triangle) => (isSolid ? triangle : 0));
  const parts = { numProp, vertProperties, triVerts: indices, faceID };
  return new library.Manifold(new library.Mesh(parts).merge());
}

function toMesh(shape: Manifold, source: Mesh): Mesh {
  const { numProp, numVert, vertProperties, triVerts, faceID } = shape.getMesh();
  const column = (start: number, size: number): Float32Array =>
    new Float32Array(numVert * size).map(
      (_, i) => vertProperties[Math.floor(i / size) * numProp + start + (i % size)],
    );
  const layer = (values: Float32Array): Layer => ({
    mapping: 'controlPoint',
    size: values.length / numVert,
    values,
  });
  const { name, materials, polygonMaterials, uvSets, colors } = source;
  return createMesh({
    name,
    materials,
    positions: Float64Array.from(column(0, 3)),
    indices: triVerts,
    polygonMaterials: polygonMaterials && faceID.map((triangle) => polygonMaterials[triangle]),
    uvSets: uvSets.map(() => layer(column(UV_START, 2))),
    colors: colors && layer(column(COLOR_START, 4).map((value) => 1 - value)),
  });
}

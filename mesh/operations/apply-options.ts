import type { Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import type { Format } from '../formats/format.js';
import { triangulate } from '../geometry/triangulate.js';
import type { ImageContext } from '../images/pixels.js';
import type { Simplification } from '../inspect/report.js';
import type { MeshOptions } from '../options.js';
import type { Mesh } from '../scene/mesh.js';
import type { Scene } from '../scene/scene.js';
import { mapMeshes } from '../scene/walk.js';
import { flatten } from './flatten.js';
import { mapGeometry } from './map-geometry.js';
import { place, toOutputFrame } from './place.js';
import { shrinkTextures } from './shrink-textures.js';
import { weld } from './weld.js';

export interface Applied {
  scene: Scene;
  simplification?: Simplification;
}

/** Applies every option to a scene, except those that only a writer can follow. */
export async function applyOptions(
  source: Scene,
  format: Format,
  options: MeshOptions,
  context: ImageContext,
): Promise<Applied> {
  const { warnings } = context;
  let scene = place(source, format, options, warnings);
  let simplification: Simplification | undefined;

  if (options.flatten) scene = flatten(scene, warnings);
  if (options.dropMaterials) scene = dropMaterials(scene);
  if (options.weld) {
    scene = mapGeometry(scene, (mesh, scale) => weld(mesh, (options.weldTolerance ?? 0) / scale));
  }
  if ((options.simplify ?? 1) < 1 || options.maxPoints) {
    const { simplify } = await import('./simplify.js');
    ({ scene, simplification } = simplify(scene, options, warnings));
  }
  if (options.triangulate) scene = mapGeometry(scene, triangulate);
  if (options.normals ?? options.tangents) scene = await shade(scene, options, warnings);
  if (options.maxTextureSize && format.textureSlots) {
    scene = await shrinkTextures(scene, options.maxTextureSize, context);
  }
  // A writer with a frame of its own gets there by itself.
  if (!format.frame) scene = toOutputFrame(scene, options);
  return { scene, simplification };
}

function dropMaterials(scene: Scene): Scene {
  const bare = { materials: [], polygonMaterials: undefined, materialVariants: undefined };
  return { ...mapMeshes(scene, (mesh) => ({ ...mesh, ...bare })), noDefaultMaterial: true };
}

async function shade(scene: Scene, options: MeshOptions, warnings: Warnings): Promise<Scene> {
  const { addTangents, flatNormals, smoothNormals, unitNormals } = await import('./normals.js');
  return mapGeometry(scene, (source) => {
    if (source.indices.length === 0) return source;
    if (source.kind !== 'polygons') warnOfNoFaces(source, options, warnings);
    let mesh = source;
    if (options.normals === 'NORMALIZE') mesh = unitNormals(mesh);
    if (options.normals === 'FLAT') mesh = flatNormals(mesh);
    if (options.normals === 'SMOOTH') mesh = smoothNormals(mesh, options.creaseAngle);

    // Tangents that went with the old normals are made again, as a normal map may need them.
    const wantsTangents = !!options.tangents || !!source.tangents;
    if (!wantsTangents || mesh.tangents || mesh.kind !== 'polygons') return mesh;
    if (mesh.uvSets.length > 0) return addTangents(mesh);
    warnings.add(
      'OPTION_IGNORED',
      `The mesh ${quote(mesh.name)} has no UVs, so it gets no tangents.`,
    );
    return mesh;
  });
}

function warnOfNoFaces(
  { kind }: Mesh,
  { normals, tangents }: MeshOptions,
  warnings: Warnings,
): void {
  const warn = (option: string): void =>
    warnings.add(
      'OPTION_IGNORED',
      `The option ${option} needs faces, so it leaves ${kind} as they are.`,
    );
  if (normals === 'FLAT' || normals === 'SMOOTH') warn('normals');
  if (tangents) warn('tangents');
}

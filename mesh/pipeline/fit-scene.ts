// Adapts a scene to what a format can hold, so that no writer has to warn of common losses itself.
import type { WarningCode, Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import type { Feature, Format } from '../formats/format.js';
import { completeNormals } from '../geometry/complete-normals.js';
import { bakePose } from '../geometry/pose.js';
import { bakeUvTransforms, hasPlacedTextures } from '../geometry/uv-transform.js';
import type { Inventory } from '../scene/inventory.js';
import type { Material, TextureSlot } from '../scene/material.js';
import type { Mesh } from '../scene/mesh.js';
import type { Scene } from '../scene/scene.js';
import { mapMeshes, materialsOf, memoize } from '../scene/walk.js';

interface Contents extends Inventory {
  scene: Scene;
  materials: Material[];
}

interface Loss {
  code: WarningCode;
  /** The warning reads "STL cannot hold", followed by this. */
  what: string;
  found: (contents: Contents) => boolean;
  /** If this wider feature is lost too, only its warning is given. */
  partOf?: Feature;
}

const hasKeys = (record: object | undefined): boolean => !!record && Object.keys(record).length > 0;

const losses: Partial<Record<Feature, Loss>> = {
  animation: {
    code: 'ANIMATION_DROPPED',
    what: 'animation',
    found: ({ scene }) => scene.animations.length > 0,
  },
  skins: {
    code: 'SKINS_DROPPED',
    what: 'skins, so the meshes are fixed in their rest pose',
    found: ({ nodes }) => nodes.some((node) => node.skin),
  },
  morphs: {
    code: 'MORPHS_DROPPED',
    what: 'morph targets, so the meshes are fixed at their default weights',
    found: ({ meshes }) => meshes.some((mesh) => mesh.morphTargets?.length),
  },
  cameras: {
    code: 'CAMERAS_DROPPED',
    what: 'cameras',
    found: ({ nodes }) => nodes.some((node) => node.camera),
  },
  lights: {
    code: 'LIGHTS_DROPPED',
    what: 'lights',
    found: ({ nodes }) => nodes.some((node) => node.light),
  },
  hierarchy: {
    code: 'HIERARCHY_FLATTENED',
    what: 'a node tree or instances, so each mesh is written where it stands',
    found: ({ nodes, meshes }) =>
      nodes.some((node) => node.children.length > (node.meshes.length > 0 ? 0 : 1)) ||
      nodes.reduce((sum, node) => sum + node.meshes.length, 0) > meshes.length,
  },
  nodeFlags: {
    code: 'NODE_FLAGS_DROPPED',
    what: 'visibility or shadow flags, so hidden nodes will show',
    found: ({ nodes }) =>
      nodes.some(
        (it) => it.visible === false || it.castsShadows === false || it.receivesShadows === false,
      ),
  },
  metadata: {
    code: 'METADATA_DROPPED',
    what: 'metadata',
    found: ({ scene, nodes }) =>
      hasKeys(scene.metadata) || nodes.some((node) => hasKeys(node.metadata)),
  },
  lines: {
    code: 'LINES_DROPPED',
    what: 'lines',
    found: ({ meshes }) => meshes.some((mesh) => mesh.kind === 'lines'),
  },
  points: {
    code: 'POINTS_DROPPED',
    what: 'points',
    found: ({ meshes }) => meshes.some((mesh) => mesh.kind === 'points'),
  },
  normals: {
    code: 'NORMALS_DROPPED',
    what: 'vertex normals or smoothing groups',
    found: ({ meshes }) => meshes.some((mesh) => mesh.normals ?? mesh.smoothingGroups),
  },
  normalsWithoutFaces: {
    code: 'NORMALS_DROPPED',
    what: 'the normals of lines or points',
    found: ({ meshes }) => meshes.some((mesh) => mesh.kind !== 'polygons' && mesh.normals),
    partOf: 'normals',
  },
  tangents: {
    code: 'TANGENTS_DROPPED',
    what: 'tangents or binormals',
    found: ({ meshes }) => meshes.some((mesh) => mesh.tangents ?? mesh.binormals),
  },
  uvs: {
    code: 'UVS_DROPPED',
    what: 'UVs',
    found: ({ meshes }) => meshes.some((mesh) => mesh.uvSets.length > 0),
  },
  uvSets: {
    code: 'UVS_DROPPED',
    what: 'more than one UV set',
    found: ({ meshes }) => meshes.some((mesh) => mesh.uvSets.length > 1),
    partOf: 'uvs',
  },
  vertexColors: {
    code: 'VERTEX_COLORS_DROPPED',
    what: 'vertex colours',
    found: ({ meshes }) => meshes.some((mesh) => mesh.colors),
  },
  vertexData: {
    code: 'VERTEX_DATA_DROPPED',
    what: 'custom vertex attributes',
    found: ({ meshes }) =>
      meshes.some(
        ({ attributes }) =>
          attributes && Object.keys(attributes).some((key) => !/^(JOINTS|WEIGHTS)_/.test(key)),
      ),
  },
  materials: {
    code: 'MATERIALS_DROPPED',
    what: 'materials',
    found: ({ materials }) => materials.length > 0,
  },
  pbr: {
    code: 'MATERIAL_APPROXIMATED',
    what: 'metalness or roughness',
    found: ({ materials }) =>
      materials.some((it) => it.shading === 'pbr' && (it.metallic > 0 || it.roughness < 1)),
    partOf: 'materials',
  },
  materialExtensions: {
    code: 'MATERIAL_APPROXIMATED',
    what: "glTF's material extensions or variants",
    found: ({ materials, meshes }) =>
      materials.some((it) => hasKeys(it.extensions)) || meshes.some((it) => it.materialVariants),
    partOf: 'materials',
  },
};

/** Warns of all that a format cannot hold, and bakes in whatever can be kept in another way. */
export function fitScene(
  scene: Scene,
  inventory: Inventory,
  format: Format,
  warnings: Warnings,
): Scene {
  const holds = new Set(format.holds);
  const { meshes } = inventory;
  const contents = { ...inventory, scene, materials: materialsOf(meshes) };
  const lost = new Set<Feature>();
  for (const [feature, loss] of Object.entries(losses) as [Feature, Loss][]) {
    if (holds.has(feature) || (loss.partOf && !holds.has(loss.partOf))) continue;
    if (!loss.found(contents)) continue;
    lost.add(feature);
    warnings.add(loss.code, `${format.label} cannot hold ${loss.what}.`);
  }

  const dropsFaces = !!format.loadScanReader && inventory.counts.triangles > 0;
  if (dropsFaces) warnings.add('FACES_DROPPED', `${format.label} cannot hold faces.`);

  const fitMaterial = memoize((material: Material) => dropTextures(material, format, warnings));
  const [hasNormals, hasGroups] = [holds.has('normals'), holds.has('smoothingGroups')];
  const bakesUvs =
    holds.has('uvs') &&
    !holds.has('textureTransforms') &&
    contents.materials.some((material) => hasPlacedTextures(material, holds.has('uvSets')));
  const losesTextures = (material: Material): boolean => fitMaterial(material) !== material;
  const fitMesh = (source: Mesh): Mesh | Mesh[] => {
    if (
      source.indices.length === 0 ||
      (source.kind === 'polygons' ? dropsFaces : lost.has(source.kind))
    )
      return [];
    let mesh = hasNormals ? completeNormals(source, !hasGroups) : source;
    if (mesh.materials.some(losesTextures))
      mesh = { ...mesh, materials: mesh.materials.map(fitMaterial) };
    return bakesUvs ? bakeUvTransforms(mesh, holds.has('uvSets'), warnings) : mesh;
  };

  if (lost.has('skins') || lost.has('morphs')) return mapMeshes(bakePose(scene), fitMesh);
  const changed = new Map<Mesh, Mesh | Mesh[]>();
  meshes.forEach((mesh) => {
    const fitted = fitMesh(mesh);
    if (fitted !== mesh) changed.set(mesh, fitted);
  });
  return changed.size === 0 ? scene : mapMeshes(scene, (mesh) => changed.get(mesh) ?? mesh);
}

function dropTextures(material: Material, format: Format, warnings: Warnings): Material {
  const { textures } = material;
  const slots = (Object.keys(textures) as TextureSlot[]).filter((slot) => textures[slot]);
  const lost = slots.filter((slot) => !format.textureSlots?.includes(slot));
  if (lost.length === 0) return material;
  const kept = slots.filter((slot) => !lost.includes(slot));
  warnings.add(
    'TEXTURES_DROPPED',
    format.textureSlots?.length
      ? `${format.label} cannot hold these textures of ${quote(material.name)}: ${lost.join(', ')}.`
      : `${format.label} cannot hold textures.`,
  );
  return { ...material, textures: Object.fromEntries(kept.map((it) => [it, textures[it]])) };
}

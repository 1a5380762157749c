import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import { compose, type Vector3 } from '../geometry/matrix.js';
import { detectImageType } from '../images/image-type.js';
import { baseName, type MeshFile } from '../io/files.js';
import type { Image, Rgb } from '../scene/material.js';
import type { Mesh } from '../scene/mesh.js';
import {
  type Camera,
  createNode,
  createScene,
  type Light,
  type Scene,
  type SceneNode,
} from '../scene/scene.js';
import { memoize } from '../scene/walk.js';
import { buildChannels, quaternionOf } from './build-animations.js';
import { MaterialBuilder } from './build-materials.js';
import { buildGeometry } from './build-meshes.js';
import { checkDesign } from './check-design.js';
import {
  type CameraDesign,
  defaults,
  type Design,
  type LightDesign,
  type MeshDesign,
  type NodeDesign,
  toRadians,
} from './design.js';

/** Makes the scene that a design describes. `images` holds a file for each texture's `fileId`. */
export function buildScene(
  design: Design,
  images: ReadonlyMap<string, MeshFile> = new Map(),
): { scene: Scene; warnings: Warning[] } {
  const issues = checkDesign(design);
  if (issues.length > 0) throw new MeshError('MALFORMED', issues.map((it) => it.message).join(' '));

  const imageOf = memoize((fileId: string) => toImage(fileId, images.get(fileId)));
  const materials = new MaterialBuilder(design.materials ?? [], imageOf);
  const unused = new Set(design.meshes);
  const meshOf = memoize((mesh: MeshDesign): Mesh => {
    unused.delete(mesh);
    return {
      ...buildGeometry(mesh),
      name: mesh.name ?? mesh.key ?? '',
      materials: mesh.materialKeys?.map((key) => materials.build(key, mesh.uvSets)) ?? [],
      polygonMaterials: mesh.polygonMaterials && Uint32Array.from(mesh.polygonMaterials),
    };
  });

  const meshesByKey = new Map(design.meshes.map((mesh) => [mesh.key, mesh]));
  const nodesByKey = new Map<string | undefined, [SceneNode, NodeDesign]>();
  const nodeOf = (from: NodeDesign, own?: MeshDesign): SceneNode => {
    const meshes = own ? [own] : (from.meshKeys ?? []).flatMap((it) => meshesByKey.get(it) ?? []);
    const node = toNode(from, meshes.map(meshOf));
    node.children = from.children?.map((child) => nodeOf(child)) ?? [];
    nodesByKey.set(from.key, [node, from]);
    return node;
  };
  const roots =
    design.nodes?.map((node) => nodeOf(node)) ??
    design.meshes.map((mesh) => nodeOf({ key: mesh.key, name: mesh.name }, mesh));

  const animations = (design.animations ?? []).map(({ name, tracks }) => ({
    name,
    channels: tracks.flatMap((track) => {
      const found = nodesByKey.get(track.nodeKey);
      return found ? buildChannels(track, found[0], found[1].eulerOrder) : [];
    }),
  }));

  const warnings = new Warnings();
  design.meshes.forEach((mesh, i) => {
    if (!unused.has(mesh)) return;
    const label = mesh.key === undefined ? i : quote(mesh.key);
    warnings.add('ELEMENT_SKIPPED', `The mesh ${label} is left out, as no node names it.`);
  });
  return {
    scene: createScene({ name: design.name, roots, animations }),
    warnings: warnings.list(),
  };
}

function toImage(fileId: string, file?: MeshFile): Image {
  if (!file) throw new MeshError('MISSING_FILE', `The texture ${quote(fileId)} was not supplied.`);
  const mediaType = detectImageType(file.bytes);
  if (mediaType) return { name: baseName(file.name), mediaType, bytes: file.bytes };
  throw new MeshError(
    'MALFORMED',
    `The texture ${quote(file.name)} is no kind of image that we read.`,
  );
}

function toNode(design: NodeDesign, meshes: Mesh[]): SceneNode {
  const { camera, light, visible, castsShadows, receivesShadows } = design;
  const name = design.name ?? design.key ?? '';
  return createNode({
    name,
    matrix: compose({
      translation: design.translation as Vector3 | undefined,
      rotation: quaternionOf(design, design.eulerOrder),
      scale: design.scale as Vector3 | undefined,
    }),
    meshes,
    camera: camera && toCamera(camera, name),
    light: light && toLight(light, name),
    visible,
    castsShadows,
    receivesShadows,
  });
}

function toCamera(design: CameraDesign, name: string): Camera {
  const { type = 'perspective', near = defaults.near, far, aspectRatio, height = 0 } = design;
  if (type === 'orthographic') {
    const halfHeight = height / 2;
    return { name, type, near, far, halfHeight, halfWidth: halfHeight * (aspectRatio ?? 1) };
  }
  const verticalFov = toRadians(design.verticalFovDegrees ?? defaults.verticalFovDegrees);
  return { name, type, near, far, verticalFov, aspectRatio };
}

function toLight(design: LightDesign, name: string): Light {
  const { type, color = [1, 1, 1], intensity = 1, range } = design;
  const light: Light = { name, type, color: color as Rgb, intensity, range };
  if (type === 'spot') {
    light.innerConeAngle = toRadians(design.innerConeDegrees ?? 0);
    light.outerConeAngle = toRadians(design.outerConeDegrees ?? defaults.outerConeDegrees);
  }
  return light;
}

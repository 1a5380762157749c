// A design is a model as a caller describes it: plain JSON, whose parts refer to each other by key.
// Lengths are metres with Y up, angles are degrees, and colours are linear.
import type { Material, TextureSlot, Wrap } from '../scene/material.js';
import type { Mapping } from '../scene/mesh.js';
import type { Camera, Light } from '../scene/scene.js';

export interface Design {
  name: string;
  meshes: MeshDesign[];
  /** If absent, each mesh gets a node of its own, with the mesh's key. */
  nodes?: NodeDesign[];
  materials?: MaterialDesign[];
  animations?: ClipDesign[];
}

export interface LayerDesign<Value = number[]> {
  mapping: Mapping;
  values: Value[];
  indices?: number[];
}

export interface UvSetDesign extends LayerDesign {
  name?: string;
  /** These texture slots use this UV set. A slot that no set names uses the first. */
  slots?: TextureSlot[];
}

export interface PolygonsDesign {
  controlPoints: number[][];
  polygons: number[][];
}

export interface BoxDesign {
  width?: number;
  height?: number;
  depth?: number;
}

export interface SphereDesign {
  radius?: number;
  segments?: number;
  rings?: number;
}

export interface CylinderDesign {
  radiusTop?: number;
  radiusBottom?: number;
  height?: number;
  segments?: number;
  openEnded?: boolean;
}

export interface MeshDesign extends Partial<PolygonsDesign> {
  key?: string;
  name?: string;
  box?: BoxDesign;
  sphere?: SphereDesign;
  cylinder?: CylinderDesign;
  normals?: LayerDesign;
  tangents?: LayerDesign;
  binormals?: LayerDesign;
  colors?: LayerDesign;
  uvSets?: UvSetDesign[];
  smoothingGroups?: LayerDesign<number>;
  materialKeys?: string[];
  polygonMaterials?: number[];
}

export interface TransformDesign {
  translation?: number[];
  rotation?: number[];
  eulerDegrees?: number[];
  scale?: number[];
}

export type EulerOrder = 'XYZ' | 'XZY' | 'YXZ' | 'YZX' | 'ZXY' | 'ZYX';

export interface NodeDesign extends TransformDesign {
  key?: string;
  name?: string;
  eulerOrder?: EulerOrder;
  visible?: boolean;
  castsShadows?: boolean;
  receivesShadows?: boolean;
  meshKeys?: string[];
  camera?: CameraDesign;
  light?: LightDesign;
  children?: NodeDesign[];
}

export interface CameraDesign {
  type?: Camera['type'];
  verticalFovDegrees?: number;
  height?: number;
  aspectRatio?: number;
  near?: number;
  far?: number;
}

export interface LightDesign {
  type: Light['type'];
  color?: number[];
  intensity?: number;
  range?: number;
  innerConeDegrees?: number;
  outerConeDegrees?: number;
}

export interface KeyframeDesign extends TransformDesign {
  time: number;
}

export interface TrackDesign {
  nodeKey: string;
  interpolation?: 'linear' | 'step';
  keyframes: KeyframeDesign[];
}

export interface ClipDesign {
  name: string;
  tracks: TrackDesign[];
}

export interface TextureDesign {
  /** Names one of the images that come with the design. */
  fileId: string;
  channel?: 'red' | 'green' | 'blue' | 'alpha';
  wrapU?: Wrap;
  wrapV?: Wrap;
  offset?: number[];
  scale?: number[];
  rotationDegrees?: number;
}

/**
 * Maps each texture field of a surface to its slot. Lambert and Phong call the base colour diffuse.
 */
export const textureFields = {
  baseColorTexture: 'baseColor',
  diffuseTexture: 'baseColor',
  opacityTexture: 'opacity',
  normalTexture: 'normal',
  emissiveTexture: 'emissive',
  occlusionTexture: 'occlusion',
  metallicTexture: 'metallic',
  roughnessTexture: 'roughness',
  ambientTexture: 'ambient',
  specularTexture: 'specular',
} as const satisfies Record<string, TextureSlot>;

export type TextureField = keyof typeof textureFields;

/** The properties of all three shadings together. */
export interface SurfaceDesign extends Partial<Record<TextureField, TextureDesign>> {
  baseColor?: number[];
  diffuse?: number[];
  ambient?: number[];
  specular?: number[];
  emissive?: number[];
  emissiveStrength?: number;
  opacity?: number;
  shininess?: number;
  metallic?: number;
  roughness?: number;
  normalScale?: number;
  occlusionStrength?: number;
  unlit?: boolean;
}

export interface MaterialDesign extends Partial<Record<Material['shading'], SurfaceDesign>> {
  key: string;
  name?: string;
  alphaMode?: Material['alphaMode'];
  alphaCutoff?: number;
  doubleSided?: boolean;
}

export const shadings = ['lambert', 'phong', 'pbr'] as const;

export type Path = (string | number)[];

export interface TextureUse {
  texture: TextureDesign;
  slot: TextureSlot;
  /** The path starts at the material. */
  path: Path;
}

export function texturesOf(material: MaterialDesign): TextureUse[] {
  return shadings.flatMap((shading) =>
    (Object.keys(textureFields) as TextureField[]).flatMap((field) => {
      const texture = material[shading]?.[field];
      return texture ? { texture, slot: textureFields[field], path: [shading, field] } : [];
    }),
  );
}

export const defaults = {
  segments: 32,
  radius: 0.5,
  verticalFovDegrees: 45,
  near: 0.1,
  outerConeDegrees: 45,
};

export function toRadians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

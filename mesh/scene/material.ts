/** Linear, from 0 to 1. */
export type Rgb = [number, number, number];

export interface Image {
  /** A bare file name, or any label. Writers choose safe, distinct file names from it. */
  name: string;
  /** Told from the bytes, such as `image/png`. */
  mediaType: string;
  bytes: Uint8Array;
}

export type Wrap = 'repeat' | 'clamp' | 'mirror';

/** With V running up: scale, then turn counter-clockwise by radians about (0, 0), then offset. */
export interface UvTransform {
  offset: [number, number];
  scale: [number, number];
  rotation: number;
}

export interface Texture {
  image: Image;
  /** An index into the mesh's `uvSets`; 0 if absent. */
  uvSet?: number;
  /** Where a one-number slot finds its value: 0 is red, 3 alpha. If absent, the image is grey. */
  channel?: 0 | 1 | 2 | 3;
  wrapU?: Wrap;
  wrapV?: Wrap;
  transform?: UvTransform;
  /** As glTF numbers them. */
  magFilter?: number;
  minFilter?: number;
}

export type TextureSlot =
  | 'baseColor'
  | 'opacity'
  | 'normal'
  /** Heights, or normals under the wrong name: the pixels decide. */
  | 'bump'
  | 'emissive'
  | 'occlusion'
  | 'metallic'
  | 'roughness'
  | 'ambient'
  | 'specular'
  | 'shininess';

/** A glTF material extension such as clearcoat: its JSON, and its textures by property name. */
export interface MaterialExtension {
  values: Record<string, unknown>;
  textures: Record<string, Texture & { scale?: number }>;
}

/** Each factor multiplies its texture, where there is one. */
export interface Material {
  name: string;
  shading: 'lambert' | 'phong' | 'pbr';
  /** The diffuse colour, in Lambert and Phong. */
  baseColor: Rgb;
  opacity: number;
  /** If absent, the material blends when its opacity, or a texture's alpha, calls for it. */
  alphaMode?: 'opaque' | 'mask' | 'blend';
  alphaCutoff?: number;
  emissive: Rgb;
  emissiveStrength: number;
  /** Lambert and Phong only. */
  ambient: Rgb;
  /** Phong only. */
  specular: Rgb;
  /** Phong only: the exponent, from 0 to about 1000. */
  shininess: number;
  /** PBR only. */
  metallic: number;
  /** PBR only; `roughnessOf` answers for any shading. */
  roughness: number;
  normalScale: number;
  occlusionStrength: number;
  unlit: boolean;
  doubleSided: boolean;
  textures: Partial<Record<TextureSlot, Texture>>;
  extensions?: Record<string, MaterialExtension>;
  metadata?: Record<string, unknown>;
}

/** White, matt and opaque, unless told otherwise. */
export function createMaterial(parts: Partial<Material> = {}): Material {
  return {
    name: '',
    shading: 'pbr',
    baseColor: [1, 1, 1],
    opacity: 1,
    emissive: [0, 0, 0],
    emissiveStrength: 1,
    ambient: [0, 0, 0],
    specular: [0, 0, 0],
    shininess: 0,
    metallic: 0,
    roughness: 1,
    normalScale: 1,
    occlusionStrength: 1,
    unlit: false,
    doubleSided: false,
    textures: {},
    ...parts,
  };
}

/** A Blinn-Phong exponent n matches a microfacet α = √(2 / (n + 2)), and α is roughness squared. */
export function roughnessOf(material: Material): number {
  if (material.shading === 'pbr') return material.roughness;
  if (material.shading === 'lambert' || material.specular.every((part) => part === 0)) return 1;
  return (2 / (Math.max(material.shininess, 0) + 2)) ** 0.25;
}

export function shininessOf(material: Material): number {
  if (material.shading !== 'pbr') return material.shininess;
  return Math.min(2 / material.roughness ** 4 - 2, 1000);
}

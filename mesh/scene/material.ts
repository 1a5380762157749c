// Materials and their textures. One type covers Lambert, Phong and metallic-roughness shading.

/** A colour is linear red, green and blue, each from 0 to 1. */
export type Rgb = [number, number, number];

export interface Image {
  /** This is a bare file name or any label. Writers derive safe, distinct file names from it. */
  name: string;
  /** The media type, such as `image/png`, is detected from the bytes. */
  mediaType: string;
  bytes: Uint8Array;
}

export type Wrap = 'repeat' | 'clamp' | 'mirror';

/**
 * UVs are scaled, then rotated counter-clockwise by radians about (0, 0), then offset. V runs up.
 */
export interface UvTransform {
  offset: [number, number];
  scale: [number, number];
  rotation: number;
}

export interface Texture {
  image: Image;
  /** This is an index into the mesh's `uvSets`. The default is 0. */
  uvSet?: number;
  /**
   * A one-number slot reads this channel, from 0 for red to 3 for alpha. If absent, the image is
   * grey.
   */
  channel?: 0 | 1 | 2 | 3;
  wrapU?: Wrap;
  wrapV?: Wrap;
  transform?: UvTransform;
  /** The two filters use glTF's codes. */
  magFilter?: number;
  minFilter?: number;
}

export type TextureSlot =
  | 'baseColor'
  | 'opacity'
  | 'normal'
  /** A bump map holds heights, or normals under the wrong name. Its pixels tell which. */
  | 'bump'
  | 'emissive'
  | 'occlusion'
  | 'metallic'
  | 'roughness'
  | 'ambient'
  | 'specular'
  | 'shininess';

/**
 * A glTF material extension, such as clearcoat, is kept as its JSON and its textures by property
 * name.
 */
export interface MaterialExtension {
  values: Record<string, unknown>;
  textures: Record<string, Texture & { scale?: number }>;
}

/**
 * A material describes how a surface is shaded. Each factor multiplies its texture, if it has one.
 */
export interface Material {
  name: string;
  shading: 'lambert' | 'phong' | 'pbr';
  /** In Lambert and Phong shading, this is the diffuse colour. */
  baseColor: Rgb;
  opacity: number;
  /** If absent, the material blends when its opacity, or a texture's alpha, calls for it. */
  alphaMode?: 'opaque' | 'mask' | 'blend';
  alphaCutoff?: number;
  emissive: Rgb;
  emissiveStrength: number;
  /** Only Lambert and Phong shading use this. */
  ambient: Rgb;
  /** Only Phong shading uses this. */
  specular: Rgb;
  /** This is the exponent of Phong shading, from 0 to about 1000. */
  shininess: number;
  /** Only PBR shading uses this. */
  metallic: number;
  /** Only PBR shading uses this. `roughnessOf` gives a roughness for any shading. */
  roughness: number;
  normalScale: number;
  occlusionStrength: number;
  unlit: boolean;
  doubleSided: boolean;
  textures: Partial<Record<TextureSlot, Texture>>;
  extensions?: Record<string, MaterialExtension>;
  metadata?: Record<string, unknown>;
}

/** Creates a material, which is white, matt and opaque by default. */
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

// Prepares the material and the textures of each mesh for drawing.
import { decodeImage, resizePixels, type ImageContext } from '../images/pixels.js';
import {
  createMaterial,
  roughnessOf,
  type Image,
  type Material,
  type Texture,
  type TextureSlot,
} from '../scene/material.js';
import type { Mesh } from '../scene/mesh.js';
import { Mipmap } from './mipmap.js';
import type { Drawable } from './drawables.js';

export interface TextureMap {
  texture: Texture;
  mipmap: Mipmap;
  /** The mesh's UVs for this texture. */
  uvs: Float32Array;
}

const SLOTS = [
  'baseColor',
  'opacity',
  'normal',
  'emissive',
  'occlusion',
  'metallic',
  'roughness',
] as const satisfies TextureSlot[];

/** A mesh's material, ready to be drawn. */
export interface Appearance {
  material: Material;
  /** This is true if the mesh has neither a material nor vertex colours. */
  isUncolored: boolean;
  metallic: number;
  roughness: number;
  maps: Record<(typeof SLOTS)[number], TextureMap | undefined>;
  opacity: number;
  alphaMode: 'opaque' | 'mask' | 'blend';
  /** This is true if the alpha varies over the surface. */
  hasVaryingAlpha: boolean;
}

/**
 * A mesh with no colour of its own gets this cool grey, which shows on light and dark pages alike.
 */
const CLAY = createMaterial({ baseColor: [0.42, 0.48, 0.57], roughness: 0.5 });
const WHITE = createMaterial({ roughness: 0.8 });

/** A surface with an alpha below this is invisible. */
export const MIN_ALPHA = 0.01;

/** All the textures together are scaled down to at most this many pixels. */
const MAX_PIXELS = 2 ** 24;

export async function loadAppearances(
  drawables: Drawable[],
  side: number,
  context: ImageContext,
): Promise<Map<Mesh, Appearance>> {
  const meshes = [...new Set(drawables.map(({ mesh }) => mesh))];
  const images = new Set(
    meshes.flatMap(({ materials }) =>
      SLOTS.flatMap((it) => materials[0]?.textures[it]?.image ?? []),
    ),
  );
  const maxPixels = Math.min((side * 2) ** 2, MAX_PIXELS / images.size);
  const mipmaps = new Map<Image, Mipmap>();
  for (const image of images) {
    const pixels = await decodeImage(image, context);
    if (!pixels) continue;
    const scale = Math.min(Math.sqrt(maxPixels / (pixels.width * pixels.height)), 1);
    const [width, height] = [pixels.width, pixels.height].map((it) => Math.ceil(it * scale));
    mipmaps.set(image, new Mipmap(await resizePixels(pixels, width, height)));
  }
  const appearances = meshes.map((mesh) => appearanceOf(mesh, mipmaps));
  // Some exporters write an opacity of 0 to mean solid, which would leave the picture empty.
  if (appearances.every(({ opacity }) => opacity < MIN_ALPHA)) {
    for (const appearance of appearances)
      Object.assign(appearance, { opacity: 1, alphaMode: 'opaque', hasVaryingAlpha: false });
  }
  return new Map(meshes.map((mesh, i) => [mesh, appearances[i]]));
}

function isPlaceholder({ name, baseColor, opacity, textures }: Material): boolean {
  const isWhite = Math.min(...baseColor, opacity) === 1;
  return name === 'default' && isWhite && !Object.values(textures).some(Boolean);
}

function appearanceOf(mesh: Mesh, mipmaps: Map<Image, Mipmap>): Appearance {
  const [own] = mesh.materials;
  // Converters give a mesh with no material a plain white one, which says nothing of its colour.
  const isUncolored = !mesh.colors && (!own || isPlaceholder(own));
  const material = isUncolored ? CLAY : (own ?? WHITE);
  const mapOf = (slot: TextureSlot): TextureMap | undefined => {
    const texture = material.textures[slot];
    const mipmap = texture && mipmaps.get(texture.image);
    const uvs = mesh.uvSets[texture?.uvSet ?? 0]?.values;
    return mipmap && uvs && { texture, mipmap, uvs };
  };
  const maps = Object.fromEntries(SLOTS.map((slot) => [slot, mapOf(slot)])) as Appearance['maps'];
  // A colour map named again as the opacity means its alpha, which is used anyway.
  const { opacity: cutout, baseColor } = material.textures;
  if (cutout?.image === baseColor?.image && (cutout?.channel ?? 3) === 3) maps.opacity = undefined;

  // Glass in glTF is opaque in its alpha, and lets light through by an extension.
  const transmission = material.extensions?.KHR_materials_transmission?.values.transmissionFactor;
  const transparency = typeof transmission === 'number' ? transmission * 0.7 : 0;
  const opacity = (material.alphaMode === 'opaque' ? 1 : material.opacity) * (1 - transparency);
  const hasVaryingAlpha =
    material.alphaMode !== 'opaque' &&
    (!!maps.opacity ||
      !!maps.baseColor?.mipmap.hasAlpha ||
      (!!material.alphaMode && !!mesh.colors));
  const blends = material.alphaMode === 'mask' ? 'mask' : 'blend';
  return {
    material,
    isUncolored,
    metallic: material.shading === 'pbr' ? material.metallic : 0,
    roughness: roughnessOf(material),
    maps,
    opacity,
    alphaMode: mesh.kind === 'polygons' && (hasVaryingAlpha || opacity < 1) ? blends : 'opaque',
    hasVaryingAlpha,
  };
}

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
import type { Prop } from './stage.js';

export interface Map2d {
  texture: Texture;
  mipmap: Mipmap;
  /** The mesh's coordinates for it. */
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
export interface Finish {
  material: Material;
  /** The mesh has no colour of its own. */
  isBare: boolean;
  metallic: number;
  roughness: number;
  maps: Record<(typeof SLOTS)[number], Map2d | undefined>;
  opacity: number;
  alphaMode: 'opaque' | 'mask' | 'blend';
  /** Whether the alpha differs from place to place. */
  hasHoles: boolean;
}

/** For a mesh with no colour of its own: a cool grey that shows on light and dark pages alike. */
const CLAY = createMaterial({ baseColor: [0.42, 0.48, 0.57], roughness: 0.5 });
const WHITE = createMaterial({ roughness: 0.8 });

/** An alpha below this counts as nothing. */
export const UNSEEN = 0.01;

/** Of all textures together, once each is cut down to the size that a thumbnail can show. */
const MOST_PIXELS = 2 ** 24;

export async function loadFinishes(
  props: Prop[],
  side: number,
  context: ImageContext,
): Promise<Map<Mesh, Finish>> {
  const meshes = [...new Set(props.map(({ mesh }) => mesh))];
  const images = new Set(
    meshes.flatMap(({ materials }) =>
      SLOTS.flatMap((it) => materials[0]?.textures[it]?.image ?? []),
    ),
  );
  const mostPixels = Math.min((side * 2) ** 2, MOST_PIXELS / images.size);
  const mipmaps = new Map<Image, Mipmap>();
  for (const image of images) {
    const pixels = await decodeImage(image, context);
    if (!pixels) continue;
    const scale = Math.min(Math.sqrt(mostPixels / (pixels.width * pixels.height)), 1);
    const [width, height] = [pixels.width, pixels.height].map((it) => Math.ceil(it * scale));
    mipmaps.set(image, new Mipmap(await resizePixels(pixels, width, height)));
  }
  const finishes = meshes.map((mesh) => finishOf(mesh, mipmaps));
  // Some exporters write an opacity of 0 to mean solid, which would leave the picture empty.
  if (finishes.every(({ opacity }) => opacity < UNSEEN)) {
    for (const finish of finishes)
      Object.assign(finish, { opacity: 1, alphaMode: 'opaque', hasHoles: false });
  }
  return new Map(meshes.map((mesh, i) => [mesh, finishes[i]]));
}

function isPlaceholder({ name, baseColor, opacity, textures }: Material): boolean {
  const isWhite = Math.min(...baseColor, opacity) === 1;
  return name === 'default' && isWhite && !Object.values(textures).some(Boolean);
}

function finishOf(mesh: Mesh, mipmaps: Map<Image, Mipmap>): Finish {
  const [own] = mesh.materials;
  // Converters give a mesh with no material a plain white one, which says nothing of its colour.
  const isBare = !mesh.colors && (!own || isPlaceholder(own));
  const material = isBare ? CLAY : (own ?? WHITE);
  const mapOf = (slot: TextureSlot): Map2d | undefined => {
    const texture = material.textures[slot];
    const mipmap = texture && mipmaps.get(texture.image);
    const uvs = mesh.uvSets[texture?.uvSet ?? 0]?.values;
    return mipmap && uvs && { texture, mipmap, uvs };
  };
  const maps = Object.fromEntries(SLOTS.map((slot) => [slot, mapOf(slot)])) as Finish['maps'];
  // A colour map named again as the opacity means its alpha, which is used anyway.
  const { opacity: cutout, baseColor } = material.textures;
  if (cutout?.image === baseColor?.image && (cutout?.channel ?? 3) === 3) maps.opacity = undefined;

  // Glass in glTF is opaque in its alpha, and lets light through by an extension.
  const transmission = material.extensions?.KHR_materials_transmission?.values.transmissionFactor;
  const clearness = typeof transmission === 'number' ? transmission * 0.7 : 0;
  const opacity = (material.alphaMode === 'opaque' ? 1 : material.opacity) * (1 - clearness);
  const hasHoles =
    material.alphaMode !== 'opaque' &&
    (!!maps.opacity ||
      !!maps.baseColor?.mipmap.isSeeThrough ||
      (!!material.alphaMode && !!mesh.colors));
  const blends = material.alphaMode === 'mask' ? 'mask' : 'blend';
  return {
    material,
    isBare,
    metallic: material.shading === 'pbr' ? material.metallic : 0,
    roughness: roughnessOf(material),
    maps,
    opacity,
    alphaMode: mesh.kind === 'polygons' && (hasHoles || opacity < 1) ? blends : 'opaque',
    hasHoles,
  };
}

// Reduces materials to what RealityKit draws of a UsdPreviewSurface.
import { quote } from '../../errors.js';
import { LARGEST } from '../../geometry/bounds.js';
import { scaleNormalMap, toNormalMap } from '../../images/bump.js';
import { extractChannel, fadeToWhite } from '../../images/channels.js';
import { isSeeThrough, toPngOrJpeg } from '../../images/pixels.js';
import { stemOf } from '../../io/files.js';
import { clampUnit } from '../../scene/color.js';
import {
  createMaterial,
  type Image,
  type Material,
  type Rgb,
  roughnessOf,
  type Texture,
  type TextureSlot,
} from '../../scene/material.js';
import { memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { toIdentifier } from './syntax.js';

type Textures = Material['textures'];

/** Each renderer has its own look for a mesh with no material, so one is always bound. */
const MATT = createMaterial({ name: 'default' });

/** These slots read one number. The first that reads a channel decides which image stays packed. */
const SCALAR_SLOTS = ['roughness', 'metallic', 'occlusion', 'opacity'] as const;

/** This is a material as one mesh can use it. */
export interface Look {
  material: Material;
  /** If present, the vertex colours are multiplied by this, and then stand for the base colour. */
  tint?: Rgb;
}

/** Fits each material once for each kind of mesh that uses it, and makes each derived image once. */
export class MaterialFitter {
  private readonly looks = memoize((_: Material) => new Map<string, Look>());
  private readonly derived = memoize((_: Image) => new Map<string, Image | undefined>());
  private readonly isSeeThrough = memoize((image: Image) => isSeeThrough(image, this.context));

  constructor(private readonly context: WriteContext) {}

  async fit(given: Material | undefined, uvSets: number, hasColors: boolean): Promise<Look> {
    const source = given ?? MATT;
    const usable = Object.entries<Texture | undefined>(source.textures).filter(([, it]) => {
      if (!it || (it.uvSet ?? 0) < uvSets) return !!it;
      const message = `A mesh lacks the UVs for a texture of ${quote(source.name)}, and is drawn without it.`;
      this.context.warnings.add('TEXTURES_DROPPED', message);
      return false;
    });
    const key = `${usable.length} ${hasColors}`;
    const look =
      this.looks(source).get(key) ??
      (await this.make({ ...source, textures: Object.fromEntries(usable) }, hasColors));
    this.looks(source).set(key, look);
    return look;
  }

  private async make(source: Material, hasColors: boolean): Promise<Look> {
    const { name, shading, specular, alphaMode, alphaCutoff, doubleSided } = source;
    const approximate = (message: string): void =>
      this.context.warnings.add('MATERIAL_APPROXIMATED', message);
    if (shading === 'phong' && Math.max(...specular) - Math.min(...specular) > 0.1)
      approximate(`USDZ cannot hold the specular colour of ${quote(name)}.`);
    if (source.unlit) approximate(`USDZ has no unlit materials, so ${quote(name)} is not exact.`);

    const textures = await this.fitTextures(source);
    const baseColor = source.baseColor.map(clampUnit) as Rgb;
    const material = createMaterial({
      name,
      baseColor,
      opacity: alphaMode === 'opaque' ? 1 : clampUnit(source.opacity),
      alphaCutoff: alphaMode === 'mask' ? clampUnit(alphaCutoff ?? 0.5) : undefined,
      emissive: source.emissive.map((it) =>
        Math.min(Math.max(it * source.emissiveStrength, 0) || 0, LARGEST),
      ) as Rgb,
      metallic: shading === 'pbr' ? clampUnit(source.metallic) : 0,
      roughness: clampUnit(roughnessOf(source)),
      doubleSided,
      textures,
    });
    // The surface takes its colour from one input, and no node multiplies two.
    if (hasColors && !textures.baseColor) return { material, tint: baseColor };
    return { material: source.unlit ? asGlowing(material) : material };
  }

  private async fitTextures(material: Material): Promise<Textures> {
    const { baseColor, emissive, roughness, metallic, occlusion } = material.textures;
    const strength = clampUnit(material.occlusionStrength);
    const textures: Textures = {
      baseColor,
      emissive,
      roughness,
      metallic,
      opacity: await this.opacityOf(material),
      normal: await this.normalOf(material),
      // A texture's bias could weaken it, but RealityKit ignores that.
      occlusion:
        occlusion && strength < 1
          ? await this.derive(occlusion, `faded ${strength}`, (image) =>
              fadeToWhite(image, strength, this.context),
            )
          : occlusion,
    };

    // RealityKit reads the channels of only one image for each material.
    let packed: Image | undefined;
    for (const slot of SCALAR_SLOTS) {
      const { image, channel } = textures[slot] ?? {};
      if (!image || channel === undefined || image === (packed ??= image)) continue;
      const grey = { ...textures[slot], image, channel: undefined };
      textures[slot] = await this.derive(grey, `channel ${channel}`, () =>
        extractChannel(image, channel, this.context),
      );
    }

    const stored: Textures = {};
    for (const [slot, texture] of Object.entries(textures) as [TextureSlot, Texture?][]) {
      stored[slot] = await this.derive(texture, 'stored', async (source) => {
        const image = await toPngOrJpeg(source, this.context);
        return image && { ...image, name: toIdentifier(stemOf(image.name), 'texture') };
      });
    }
    return stored;
  }

  private async opacityOf({ alphaMode, textures }: Material): Promise<Texture | undefined> {
    const { baseColor, opacity } = textures;
    const texture = opacity ?? baseColor;
    if (!texture || alphaMode === 'opaque') return undefined;
    if (opacity?.channel !== undefined && opacity.channel < 3) return opacity;
    if (await this.isSeeThrough(texture.image)) return { ...texture, channel: 3 };
    // A colour map named again as the opacity means its alpha, even if it has none.
    return texture.channel === 3 || texture.image === baseColor?.image ? undefined : texture;
  }

  private async normalOf({ name, textures, normalScale }: Material): Promise<Texture | undefined> {
    const { normal, bump } = textures;
    if (normal && bump && bump.image !== normal.image) {
      const message = `USDZ cannot hold the bump map of ${quote(name)} beside its normal map.`;
      this.context.warnings.add('TEXTURES_DROPPED', message);
    }
    const map =
      normal ?? (await this.derive(bump, 'normal', (it) => toNormalMap(it, this.context)));
    if (normalScale === 1) return map;
    // RealityKit ignores the scale of a normal map.
    return this.derive(map, `scaled ${normalScale}`, (image) =>
      scaleNormalMap(image, normalScale, this.context),
    );
  }

  /** Returns the texture with another image, which is made once for each image and `recipe`. */
  private async derive(
    texture: Texture | undefined,
    recipe: string,
    make: (image: Image) => Promise<Image | undefined>,
  ): Promise<Texture | undefined> {
    if (!texture) return undefined;
    const known = this.derived(texture.image);
    if (!known.has(recipe)) known.set(recipe, await make(texture.image));
    const image = known.get(recipe);
    return image && { ...texture, image };
  }
}

/** A black surface that gives off its colour is the nearest thing to an unlit one. */
function asGlowing(material: Material): Material {
  const { baseColor, opacity } = material.textures;
  return {
    ...material,
    baseColor: [0, 0, 0],
    emissive: material.baseColor,
    metallic: 0,
    roughness: 1,
    textures: { emissive: baseColor, opacity },
  };
}

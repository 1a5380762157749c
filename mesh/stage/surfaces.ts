import { holdsNormals } from '../images/bump.js';
import { extractChannel } from '../images/channels.js';
import { decodeImage, type ImageContext, toPngOrJpeg } from '../images/pixels.js';
import {
  type Image,
  type Material,
  type Rgb,
  roughnessOf,
  type Texture,
  type TextureSlot,
} from '../scene/material.js';
import { memoize } from '../scene/walk.js';
import { fileOfImage, type StagedFiles } from './staged-files.js';

export interface StagedMaterial extends Pick<
  Material,
  'name' | 'baseColor' | 'opacity' | 'doubleSided' | 'metallic' | 'roughness'
> {
  /** This is the emissive colour times its strength, so a component may exceed 1. */
  emission: Rgb;
  /** The slots that have a texture. */
  slots: TextureSlot[];
  /** These are the paths of greyscale images. */
  maps: { roughness?: string; metallic?: string; height?: string };
}

/** Describes materials, and adds each map that they need to the files, once. */
export class SurfaceMaps {
  constructor(
    private readonly files: StagedFiles,
    private readonly context: ImageContext,
    private readonly isTrial: boolean,
  ) {}

  async describe(material: Material): Promise<StagedMaterial> {
    const { name, baseColor, opacity, doubleSided, textures } = material;
    const metallic = material.shading === 'pbr' ? material.metallic : 0;
    const roughness = roughnessOf(material);
    return {
      name,
      baseColor,
      opacity,
      doubleSided,
      metallic,
      roughness,
      emission: material.emissive.map((part) => part * material.emissiveStrength) as Rgb,
      slots: (Object.keys(textures) as TextureSlot[]).filter((slot) => textures[slot]),
      maps: this.isTrial
        ? {}
        : {
            // A texture has no effect if its factor is 0.
            roughness: roughness > 0 ? await this.grey(textures.roughness) : undefined,
            metallic: metallic > 0 ? await this.grey(textures.metallic) : undefined,
            height: textures.bump && (await this.heights(textures.bump)),
          },
    };
  }

  private async grey(texture?: Texture): Promise<string | undefined> {
    return texture && this.channelsOf(texture.image)(texture.channel);
  }

  private async heights(texture: Texture): Promise<string | undefined> {
    return (await this.holdsHeights(texture.image)) ? this.grey(texture) : undefined;
  }

  private readonly holdsHeights = memoize(async (image: Image) => {
    const pixels = await decodeImage(image, this.context);
    return pixels !== undefined && !holdsNormals(pixels);
  });

  private readonly channelsOf = memoize((image: Image) =>
    memoize(async (channel: number | undefined) => {
      const grey = await (channel === undefined
        ? toPngOrJpeg(image, this.context)
        : extractChannel(image, channel, this.context));
      return grey && this.files.add(fileOfImage(grey));
    }),
  );
}

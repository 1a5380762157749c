import { toNormalMap } from '../../images/bump.js';
import { packChannels, type ChannelSource } from '../../images/channels.js';
import { isSeeThrough, toPngOrJpeg, toWebp } from '../../images/pixels.js';
import { stemOf } from '../../io/files.js';
import type { Image, Texture } from '../../scene/material.js';
import { memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { IMAGE_EXTENSIONS, WRAP_CODES } from './constants.js';
import type { GltfDocument, JsonObject } from './document.js';
import { toGltfTransform } from './uv-transform.js';

/** Writes each image, sampler and texture once, and makes each derived image once. */
export class TextureWriter {
  private readonly numbers = new Map<Image, number>();
  private readonly packed = new Map<string, Promise<Image | undefined>>();

  constructor(
    private readonly document: GltfDocument,
    private readonly context: WriteContext,
    private readonly store: (image: Image) => JsonObject,
  ) {}

  /** Returns the texture reference for a material, or undefined if the image cannot be used. */
  async describe(texture: Texture | undefined, more?: JsonObject): Promise<JsonObject | undefined> {
    const image = texture && (await this.image(texture.image));
    if (!image) return undefined;
    const { wrapU = 'repeat', wrapV = 'repeat', magFilter, minFilter, transform } = texture;
    const sampler = this.samplerIndex(
      JSON.stringify({ wrapS: WRAP_CODES[wrapU], wrapT: WRAP_CODES[wrapV], magFilter, minFilter }),
    );
    const { source, extension } = image;
    const where = extension ? { extensions: { [extension]: { source } } } : { source };
    return {
      index: this.textureIndex(JSON.stringify({ sampler, ...where })),
      texCoord: texture.uvSet || undefined,
      ...more,
      extensions: this.document.extensions({
        KHR_texture_transform: transform && toGltfTransform(transform),
      }),
    };
  }

  /**
   * Returns a texture that is placed as `like` is, with its red, green, blue and alpha from the
   * sources.
   */
  async pack(like: Texture, sources: (ChannelSource | undefined)[]): Promise<Texture | undefined> {
    const key = sources.map((it) => it && `${this.numberOf(it.image)}.${it.channel}`).join();
    const packing =
      this.packed.get(key) ??
      packChannels(sources, `${stemOf(like.image.name)}_packed.png`, this.context);
    this.packed.set(key, packing);
    const image = await packing;
    return image && { ...like, image };
  }

  readonly normalMap = memoize((bump: Image) => toNormalMap(bump, this.context));

  readonly isSeeThrough = memoize((image: Image) => isSeeThrough(image, this.context));

  private numberOf(image: Image): number {
    return this.numbers.get(image) ?? this.numbers.set(image, this.numbers.size).size - 1;
  }

  private readonly image = memoize(async (source: Image) => {
    const given = this.context.options.webp ? await toWebp(source, this.context) : source;
    if (!given) return undefined;
    const extension = IMAGE_EXTENSIONS[given.mediaType];
    const image = extension ? given : await toPngOrJpeg(given, this.context);
    if (!image) return undefined;
    if (extension) {
      this.document.used.add(extension);
      this.document.required.add(extension);
    }
    const json = {
      name: stemOf(image.name) || undefined,
      mimeType: image.mediaType,
      ...this.store(image),
    };
    return { source: this.document.lists.images.push(json) - 1, extension };
  });

  private readonly samplerIndex = memoize(
    (json: string) => this.document.lists.samplers.push(JSON.parse(json) as JsonObject) - 1,
  );

  private readonly textureIndex = memoize(
    (json: string) => this.document.lists.textures.push(JSON.parse(json) as JsonObject) - 1,
  );
}

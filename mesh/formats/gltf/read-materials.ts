import { loadImage, toImage } from '../../images/load-image.js';
import {
  createMaterial,
  type Image,
  type Material,
  type MaterialExtension,
  type Rgb,
  type Texture,
} from '../../scene/material.js';
import { memoize } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';
import { keyOf, WRAP_CODES } from './constants.js';
import { isRecord, orWarn, type Json } from './json.js';
import { decodeDataUri, type Buffers } from './read-buffers.js';
import { fromGltfTransform } from './uv-transform.js';

/** These are tried in order when a texture has no `source` of its own. */
export const TEXTURE_SOURCE_EXTENSIONS = [
  'EXT_texture_webp',
  'EXT_texture_avif',
  'KHR_texture_basisu',
];

/** Material extensions hold only numbers and textures, so they are carried without being known. */
export function isMaterialExtension(name: string): boolean {
  return /^(KHR|EXT|ADOBE)_materials_/.test(name);
}

const FILTERS = [9728, 9729, 9984, 9985, 9986, 9987];

export class MaterialReader {
  constructor(
    private readonly root: Json,
    private readonly buffers: Buffers,
    private readonly context: ReadContext,
  ) {}

  readonly read = memoize((index: number): Material => {
    const json = this.root.item('materials', index);
    const pbr = json.child('pbrMetallicRoughness');
    // Files that use the retired specular-glossiness model often have no other colour.
    const glossy =
      pbr.has('baseColorFactor') || pbr.has('baseColorTexture')
        ? undefined
        : json.extension('KHR_materials_pbrSpecularGlossiness');
    const [red, green, blue, opacity] = glossy?.numbers('diffuseFactor', 4) ??
      pbr.numbers('baseColorFactor', 4) ?? [1, 1, 1, 1];
    const packed = this.texture(pbr, 'metallicRoughnessTexture');
    const occlusion = this.texture(json, 'occlusionTexture');
    const textures: Material['textures'] = {
      baseColor: glossy
        ? this.texture(glossy, 'diffuseTexture')
        : this.texture(pbr, 'baseColorTexture'),
      roughness: packed && { ...packed, channel: 1 },
      metallic: packed && { ...packed, channel: 2 },
      occlusion: occlusion && { ...occlusion, channel: 0 },
      normal: this.texture(json, 'normalTexture'),
      emissive: this.texture(json, 'emissiveTexture'),
    };
    const mode = json.text('alphaMode');
    return createMaterial({
      name: json.text('name'),
      baseColor: [red, green, blue],
      opacity,
      alphaMode: mode === 'BLEND' ? 'blend' : mode === 'MASK' ? 'mask' : 'opaque',
      alphaCutoff: json.optionalNumber('alphaCutoff'),
      metallic: glossy ? 0 : pbr.number('metallicFactor', 1),
      roughness: glossy
        ? 1 - glossy.number('glossinessFactor', 1)
        : pbr.number('roughnessFactor', 1),
      emissive: (json.numbers('emissiveFactor', 3) ?? [0, 0, 0]) as Rgb,
      emissiveStrength:
        json.extension('KHR_materials_emissive_strength')?.number('emissiveStrength', 1) ?? 1,
      normalScale: json.child('normalTexture').number('scale', 1),
      occlusionStrength: json.child('occlusionTexture').number('strength', 1),
      unlit: !!json.extension('KHR_materials_unlit'),
      doubleSided: json.value.doubleSided === true,
      textures: Object.fromEntries(Object.entries(textures).filter(([, texture]) => texture)),
      extensions: this.extensions(json.child('extensions')),
      metadata: json.extras(),
    });
  });

  private extensions(all: Json): Material['extensions'] {
    const names = Object.keys(all.value).filter(
      (name) => isMaterialExtension(name) && !/_(unlit|emissive_strength)$/.test(name),
    );
    const entries = names.map((name) => {
      const json = all.child(name);
      const extension: MaterialExtension = { values: {}, textures: {} };
      for (const [key, value] of Object.entries(json.value)) {
        if (isRecord(value) && 'index' in value) {
          const texture = this.texture(json, key);
          if (texture)
            extension.textures[key] = {
              ...texture,
              scale: json.child(key).optionalNumber('scale'),
            };
        } else if (key !== 'extensions') extension.values[key] = value;
      }
      return [name, extension] as const;
    });
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  private texture(owner: Json, key: string): Texture | undefined {
    if (!owner.has(key)) return undefined;
    return orWarn(this.context.warnings, 'UNREADABLE_TEXTURE', () =>
      this.followTexture(owner.child(key)),
    );
  }

  private followTexture(reference: Json): Texture | undefined {
    const { root } = this;
    const json = root.item('textures', reference.index('index', root, 'textures'));
    const holder = [json, ...TEXTURE_SOURCE_EXTENSIONS.map((name) => json.extension(name))].find(
      (it) => it?.has('source'),
    );
    if (!holder)
      this.context.warnings.add(
        'UNREADABLE_TEXTURE',
        `glTF ${json.place} has no image that we read.`,
      );
    const image = holder && this.image(holder.index('source', root, 'images'));
    if (!image) return undefined;

    const texture: Texture = { image, uvSet: reference.count('texCoord', 0) };
    if (json.has('sampler')) {
      const { value } = root.item('samplers', json.index('sampler', root, 'samplers'));
      texture.wrapU = keyOf(WRAP_CODES, value.wrapS);
      texture.wrapV = keyOf(WRAP_CODES, value.wrapT);
      texture.magFilter = FILTERS.slice(0, 2).find((filter) => filter === value.magFilter);
      texture.minFilter = FILTERS.find((filter) => filter === value.minFilter);
    }
    const transform = reference.extension('KHR_texture_transform');
    if (transform) {
      texture.uvSet = transform.count('texCoord', texture.uvSet);
      texture.transform = fromGltfTransform({
        offset: (transform.numbers('offset', 2) ?? [0, 0]) as [number, number],
        scale: (transform.numbers('scale', 2) ?? [1, 1]) as [number, number],
        rotation: transform.number('rotation', 0),
      });
    }
    return texture;
  }

  private readonly image = memoize((index: number): Image | undefined => {
    const json = this.root.item('images', index);
    const uri = json.text('uri');
    const bytes = uri ? decodeDataUri(uri) : this.buffers.viewOf(json).bytes;
    return bytes
      ? toImage(json.text('name') || `image_${index}`, bytes, this.context.warnings)
      : loadImage(uri, this.context);
  });
}

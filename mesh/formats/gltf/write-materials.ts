import { quote } from '../../errors.js';
import { samePlacement } from '../../geometry/uv-transform.js';
import { clampUnit } from '../../scene/color.js';
import { createMaterial, roughnessOf, type Material, type Texture } from '../../scene/material.js';
import { listTextures } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { unless, unlessEmpty, type GltfDocument, type JsonObject } from './document.js';
import type { TextureWriter } from './write-textures.js';

/** glTF's own default is fully metallic, which looks nearly black in most viewers. */
const MATT = createMaterial({ name: 'default' });

/** Numbers materials as meshes ask for them, and writes them afterwards, as images take time. */
export class MaterialWriter {
  private readonly queue: { material: Material; uvSets: number }[] = [];
  /** Indices are kept by material, and then by the number of UV sets that it may use. */
  private readonly indices = new Map<Material, { needs: number; bySets: number[] }>();

  constructor(
    private readonly document: GltfDocument,
    private readonly textures: TextureWriter,
    private readonly context: WriteContext,
    private readonly addsDefault: boolean,
  ) {}

  /** A texture on a mesh that lacks its UV set is invalid, so that mesh gets a copy without it. */
  indexOf(given: Material | undefined, uvSetsOfMesh: number): number | undefined {
    if (!given && !this.addsDefault) return undefined;
    const material = given ?? MATT;
    let known = this.indices.get(material);
    if (!known) {
      const needs = Math.max(0, ...listTextures(material).map(({ uvSet = 0 }) => uvSet + 1));
      this.indices.set(material, (known = { needs, bySets: [] }));
    }
    const uvSets = Math.min(uvSetsOfMesh, known.needs);
    return (known.bySets[uvSets] ??= this.queue.push({ material, uvSets }) - 1);
  }

  async finish(): Promise<void> {
    for (const { material, uvSets } of this.queue) {
      this.document.lists.materials.push(await this.describe(material, uvSets));
    }
  }

  private async describe(material: Material, uvSets: number): Promise<JsonObject> {
    const { textures: writer } = this;
    const { name, opacity, shading, specular } = material;
    const usable = <T extends Texture>(all: Partial<Record<string, T>>): [string, T][] =>
      Object.entries(all).filter((entry): entry is [string, T] => {
        if (!entry[1] || (entry[1].uvSet ?? 0) < uvSets) return !!entry[1];
        this.context.warnings.add(
          'TEXTURES_DROPPED',
          `A mesh lacks the UVs for a texture of ${quote(name)}, and is drawn without it.`,
        );
        return false;
      });
    const textures: Material['textures'] = Object.fromEntries(usable(material.textures));
    if (shading === 'phong' && Math.max(...specular) - Math.min(...specular) > 0.1) {
      this.context.warnings.add(
        'MATERIAL_APPROXIMATED',
        `glTF cannot hold the specular colour of ${quote(name)}.`,
      );
    }

    const base = await this.baseColor(name, textures);
    const { occlusion, metallicRoughness } = await this.surface(name, textures);
    const alphaMode =
      material.alphaMode ??
      (opacity < 1 || textures.opacity || (base && (await writer.isSeeThrough(base.image)))
        ? 'blend'
        : 'opaque');
    const brightest = Math.max(...material.emissive, 1);
    const strength = Math.max(material.emissiveStrength, 0) * brightest;

    const extensions: JsonObject = {
      KHR_materials_unlit: material.unlit ? {} : undefined,
      KHR_materials_emissive_strength: strength > 1 ? { emissiveStrength: strength } : undefined,
    };
    for (const [key, extension] of Object.entries(material.extensions ?? {})) {
      const json = (extensions[key] = { ...extension.values });
      for (const [slot, texture] of usable(extension.textures))
        json[slot] = await writer.describe(texture, { scale: texture.scale });
    }
    return {
      name: name || undefined,
      pbrMetallicRoughness: {
        baseColorFactor: unless([...material.baseColor, opacity].map(clampUnit), [1, 1, 1, 1]),
        baseColorTexture: await writer.describe(base),
        metallicFactor: shading === 'pbr' ? clampUnit(material.metallic) : 0,
        roughnessFactor: clampUnit(roughnessOf(material)),
        metallicRoughnessTexture: await writer.describe(metallicRoughness),
      },
      normalTexture: await writer.describe(await this.normal(name, textures), {
        scale: unless(material.normalScale, 1),
      }),
      occlusionTexture: await writer.describe(occlusion, {
        strength: unless(clampUnit(material.occlusionStrength), 1),
      }),
      emissiveTexture: await writer.describe(textures.emissive),
      emissiveFactor: unless(
        material.emissive.map((part) => clampUnit((part / brightest) * Math.min(strength, 1))),
        [0, 0, 0],
      ),
      alphaMode: unless(alphaMode.toUpperCase(), 'OPAQUE'),
      alphaCutoff:
        alphaMode === 'mask' && material.alphaCutoff !== undefined
          ? Math.max(material.alphaCutoff, 0)
          : undefined,
      doubleSided: material.doubleSided || undefined,
      extensions: this.document.extensions(extensions),
      extras: unlessEmpty(material.metadata),
    };
  }

  /** glTF keeps opacity in the base colour's alpha. */
  private async baseColor(
    name: string,
    { baseColor, opacity }: Material['textures'],
  ): Promise<Texture | undefined> {
    if (!opacity) return baseColor;
    const isOwnAlpha = opacity.image === baseColor?.image && (opacity.channel ?? 3) === 3;
    // A colour map named again as the opacity means its alpha, even if it has none.
    if (isOwnAlpha) return baseColor;
    this.checkPlacement(name, baseColor, opacity);
    const colors = [0, 1, 2].map((channel) => baseColor && { image: baseColor.image, channel });
    return this.textures.pack(baseColor ?? opacity, [...colors, opacity]);
  }

  /** glTF reads occlusion from red, roughness from green and metalness from blue. */
  private async surface(
    name: string,
    { occlusion, roughness, metallic }: Material['textures'],
  ): Promise<{ occlusion?: Texture; metallicRoughness?: Texture }> {
    const first = roughness ?? metallic;
    const alone = async (): Promise<Texture | undefined> =>
      occlusion?.channel ? this.textures.pack(occlusion, [occlusion]) : occlusion;
    if (
      !first ||
      (roughness?.channel === 1 && metallic?.channel === 2 && roughness.image === metallic.image)
    ) {
      return { occlusion: await alone(), metallicRoughness: first };
    }
    this.checkPlacement(name, roughness, metallic);
    const joins = occlusion && samePlacement(occlusion, first);
    const packed = await this.textures.pack(first, [
      joins ? occlusion : undefined,
      roughness,
      metallic,
    ]);
    return { occlusion: joins ? packed : await alone(), metallicRoughness: packed };
  }

  private async normal(
    name: string,
    { normal, bump }: Material['textures'],
  ): Promise<Texture | undefined> {
    if (normal && bump && bump.image !== normal.image) {
      this.context.warnings.add(
        'TEXTURES_DROPPED',
        `glTF cannot hold the bump map of ${quote(name)} beside its normal map.`,
      );
    }
    if (normal || !bump) return normal;
    const image = await this.textures.normalMap(bump.image);
    return image && { ...bump, image };
  }

  private checkPlacement(name: string, a?: Texture, b?: Texture): void {
    if (!a || !b || samePlacement(a, b)) return;
    this.context.warnings.add(
      'MATERIAL_APPROXIMATED',
      `Two textures of ${quote(name)} that were placed differently must share one image in glTF, and now lie alike.`,
    );
  }
}

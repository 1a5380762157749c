import {
  createMaterial,
  type Image,
  type Material,
  type Rgb,
  type Texture,
} from '../scene/material.js';
import {
  shadings,
  texturesOf,
  toRadians,
  type MaterialDesign,
  type TextureDesign,
  type UvSetDesign,
} from './design.js';

const CHANNELS = { red: 0, green: 1, blue: 2, alpha: 3 } as const;

/**
 * A design binds UV sets on the mesh, but a scene binds them on the material, so each binding needs
 * its own material.
 */
export class MaterialBuilder {
  private readonly designs: Map<string, MaterialDesign>;
  private readonly built = new Map<string, Material>();

  constructor(
    designs: MaterialDesign[],
    private readonly imageOf: (fileId: string) => Image,
  ) {
    this.designs = new Map(designs.map((design) => [design.key, design]));
  }

  build(key: string, uvSets: UvSetDesign[] = []): Material {
    const design = this.designs.get(key) ?? { key };
    const textures = texturesOf(design).map(({ slot, texture }) => {
      const bound = uvSets.findIndex(({ slots }) => slots?.includes(slot));
      return [slot, this.texture(texture, Math.max(bound, 0))] as const;
    });
    const identity = `${textures.map(([, { uvSet }]) => uvSet).join()} ${key}`;
    const material = this.built.get(identity) ?? toMaterial(design, Object.fromEntries(textures));
    this.built.set(identity, material);
    return material;
  }

  private texture(design: TextureDesign, uvSet: number): Texture {
    const { fileId, channel, wrapU, wrapV, offset, scale, rotationDegrees } = design;
    const transform = (offset ?? scale ?? rotationDegrees) !== undefined && {
      offset: (offset ?? [0, 0]) as [number, number],
      scale: (scale ?? [1, 1]) as [number, number],
      rotation: toRadians(rotationDegrees ?? 0),
    };
    return {
      image: this.imageOf(fileId),
      uvSet,
      channel: channel && CHANNELS[channel],
      wrapU,
      wrapV,
      transform: transform || undefined,
    };
  }
}

function toMaterial(design: MaterialDesign, textures: Material['textures']): Material {
  const shading = shadings.find((it) => design[it]) ?? 'pbr';
  const surface = design[shading] ?? {};
  const isPhong = shading === 'phong';
  // A factor multiplies its texture, so with a texture the default is white.
  const color = (given: number[] | undefined, texture: Texture | undefined, grey = 0): Rgb =>
    (given as Rgb | undefined) ?? (texture ? [1, 1, 1] : [grey, grey, grey]);
  return createMaterial({
    name: design.name ?? design.key,
    shading,
    baseColor: color(surface.baseColor ?? surface.diffuse, textures.baseColor, 1),
    ambient: color(surface.ambient, textures.ambient),
    specular: color(surface.specular, textures.specular, isPhong ? 0.2 : 0),
    emissive: color(surface.emissive, textures.emissive),
    emissiveStrength: surface.emissiveStrength ?? 1,
    opacity: surface.opacity ?? 1,
    shininess: surface.shininess ?? (isPhong ? 30 : 0),
    metallic: surface.metallic ?? (textures.metallic ? 1 : 0),
    roughness: surface.roughness ?? 1,
    normalScale: surface.normalScale ?? 1,
    occlusionStrength: surface.occlusionStrength ?? 1,
    unlit: surface.unlit ?? false,
    alphaMode: design.alphaMode ?? (design.alphaCutoff === undefined ? undefined : 'mask'),
    alphaCutoff: design.alphaCutoff,
    doubleSided: design.doubleSided ?? false,
    textures,
  });
}

import type { Material, Texture } from './material.js';
import { memoize } from './walk.js';

/**
 * FBX and COLLADA tie a texture to a UV set by name, separately for each mesh. This class returns a
 * material with those names turned into numbers, and reuses it wherever the numbers are the same.
 */
export class UvBinder {
  /** This maps each texture to the name of the UV set that it asks for. */
  readonly names = new Map<Texture, string>();
  private readonly variants = memoize((_: Material) => new Map<string, Material>());

  /** `numberOf` gives -1 for a name that the mesh lacks, which then means its first set. */
  bind(material: Material, numberOf: (name: string) => number): Material {
    const textures = Object.entries(material.textures);
    const sets = textures.map(([, it]) => Math.max(numberOf(this.names.get(it) ?? ''), 0));
    if (!sets.some(Boolean)) return material;
    const variants = this.variants(material);
    const bound = textures.map(([slot, it], i) => [slot, { ...it, uvSet: sets[i] }] as const);
    const variant = variants.get(String(sets)) ?? {
      ...material,
      textures: Object.fromEntries(bound),
    };
    variants.set(String(sets), variant);
    return variant;
  }
}

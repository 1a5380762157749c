import type { Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import { splitByMaterial } from '../scene/layers.js';
import type { Material, Texture, UvTransform } from '../scene/material.js';
import type { Layer, Mesh } from '../scene/mesh.js';
import { unifyVertices } from './vertices.js';

export function transformUvs(layer: Layer, { offset, scale, rotation }: UvTransform): Layer {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const values = new Float32Array(layer.values.length);
  for (let i = 0; i < values.length; i += 2) {
    const u = layer.values[i] * scale[0];
    const v = layer.values[i + 1] * scale[1];
    values[i] = offset[0] + cos * u - sin * v;
    values[i + 1] = offset[1] + sin * u + cos * v;
  }
  return { ...layer, values };
}

/** Tells whether two textures use the same UV set and transform. */
export function samePlacement(a: Texture, b: Texture): boolean {
  return (
    (a.uvSet ?? 0) === (b.uvSet ?? 0) && JSON.stringify(a.transform) === JSON.stringify(b.transform)
  );
}

/** Tells whether `bakeUvTransforms` has anything to do for the material. */
export function hasPlacedTextures(material: Material, manySets: boolean): boolean {
  return texturesOf(material).some((it) => it.transform ?? (!manySets && it.uvSet));
}

const plainMaterials = new WeakMap<Material, Material>();
const oneSetMaterials = new WeakMap<Material, Material>();

/**
 * Moves each material's texture transform into the UVs of its polygons, for a format that has no
 * such transforms. Without `manySets`, the UV set of the material's main texture also becomes the
 * only one.
 */
export function bakeUvTransforms(mesh: Mesh, manySets: boolean, warnings: Warnings): Mesh | Mesh[] {
  const needsBaking = (material: Material): boolean => hasPlacedTextures(material, manySets);
  if (!mesh.materials.some(needsBaking)) return mesh;

  return splitByMaterial(mesh).map((piece) => {
    const part = mesh.polygonMaterials ? unifyVertices(piece) : piece;
    const [material] = part.materials;
    if (!material || !needsBaking(material)) return part;
    const textures = texturesOf(material);
    const leaderOf = (set: number): Texture | undefined =>
      textures.find((it) => (it.uvSet ?? 0) === set);
    if (
      textures.some(
        (it) => !samePlacement(it, (manySets && leaderOf(it.uvSet ?? 0)) || textures[0]),
      )
    ) {
      warnings.add(
        'MATERIAL_APPROXIMATED',
        `The textures of ${quote(material.name)} were placed in different ways, and now all lie like the first.`,
      );
    }
    const uvSets = part.uvSets.map((layer, set) => {
      const transform = leaderOf(set)?.transform;
      return transform ? transformUvs(layer, transform) : layer;
    });
    const main = textures[0].uvSet ?? 0;
    return {
      ...part,
      uvSets: manySets ? uvSets : uvSets.slice(main, main + 1),
      materials: [withoutPlacement(material, manySets)],
    };
  });
}

/** Lists a material's textures, with the base colour's first. */
function texturesOf({ textures: { baseColor, ...others } }: Material): Texture[] {
  return [baseColor, ...Object.values(others)].filter((texture) => texture !== undefined);
}

function withoutPlacement(material: Material, manySets: boolean): Material {
  const known = manySets ? plainMaterials : oneSetMaterials;
  const entries = Object.entries<Texture | undefined>(material.textures).map(
    ([slot, it]) =>
      [slot, it && { ...it, transform: undefined, uvSet: manySets ? it.uvSet : 0 }] as const,
  );
  const plain = known.get(material) ?? { ...material, textures: Object.fromEntries(entries) };
  known.set(material, plain);
  return plain;
}

import type { Warnings } from '../../checks/warnings.js';
import { quote } from '../../errors.js';
import { clampUnit } from '../../scene/color.js';
import { createMaterial, type Material, type Rgb, type TextureSlot } from '../../scene/material.js';
import type { FbxObject } from './objects.js';
import type { Textures } from './textures.js';

/**
 * Lists the properties whose textures fill each slot. Only the last part of a name such as
 * `Maya|baseColor` is compared.
 */
const SLOT_PROPERTIES: Record<TextureSlot, string[]> = {
  baseColor: ['DiffuseColor', 'Diffuse', 'baseColor', 'TEX_color_map', 'base_color_map'],
  opacity: ['TransparentColor', 'TransparencyFactor', 'opacity', 'opacity_map', 'cutout_map'],
  normal: ['NormalMap', 'TEX_normal_map', 'norm_map'],
  bump: ['Bump', 'normalCamera', 'bump_map'],
  emissive: ['EmissiveColor', 'emissionColor', 'TEX_emissive_map', 'emit_color_map'],
  occlusion: ['TEX_ao_map', 'ao_map'],
  metallic: ['metalness', 'TEX_metallic_map', 'metalness_map'],
  roughness: ['specularRoughness', 'TEX_roughness_map', 'roughness_map'],
  ambient: ['AmbientColor'],
  specular: ['SpecularColor', 'SpecularFactor', 'specular_map'],
  shininess: ['ShininessExponent', 'Shininess', 'glossiness_map'],
};
const SLOTS = new Map(
  Object.entries(SLOT_PROPERTIES).flatMap(([slot, names]) =>
    names.map((name) => [name, slot as TextureSlot]),
  ),
);

/** Blender stores its own PBR values under Phong's names. */
const BLENDER_SLOTS = new Map<string, TextureSlot>([
  ['ReflectionFactor', 'metallic'],
  ['ShininessExponent', 'roughness'],
]);

/** FBX has no PBR material, so each program adds properties of its own. */
const PBR_SHADERS = [
  {
    // Standard Surface and Arnold
    prefix: 'Maya|',
    base: ['baseColor', 'base'],
    emissive: ['emissionColor', 'emission'],
    metallic: 'metalness',
    roughness: 'specularRoughness',
  },
  {
    // Stingray PBS
    prefix: 'Maya|',
    base: ['base_color'],
    emissive: ['emissive', 'emissive_intensity'],
    metallic: 'metallic',
    roughness: 'roughness',
  },
  {
    // Physical Material
    prefix: '3dsMax|Parameters|',
    base: ['base_color', 'base_weight'],
    emissive: ['emit_color', 'emission'],
    metallic: 'metalness',
    roughness: 'roughness',
  },
  {
    // PBR Material
    prefix: '3dsMax|main|',
    base: ['basecolor'],
    emissive: ['emit_color'],
    metallic: 'metalness',
    roughness: 'roughness',
  },
];

export function readMaterial(
  source: FbxObject,
  textures: Textures,
  fromBlender: boolean,
  warnings: Warnings,
): Material {
  const material = createMaterial({ name: source.name });
  for (const { object, property } of source.inputs) {
    if (!object.type.endsWith('Texture')) continue;
    const name = property.slice(property.lastIndexOf('|') + 1);
    const slot = (fromBlender ? BLENDER_SLOTS.get(name) : undefined) ?? SLOTS.get(name);
    if (!slot) {
      warnings.add(
        'TEXTURES_DROPPED',
        `The material ${quote(source.name)} has a texture for ${quote(property)}, which is not read.`,
      );
    } else if (!material.textures[slot]) {
      const texture = textures.read(object);
      if (texture) material.textures[slot] = texture;
    }
  }
  const maps = material.textures;
  const opacity = maps.opacity ? 1 : opacityOf(source);
  // When the colour's image is also connected as the opacity, it stands for that image's alpha.
  if (maps.opacity && maps.opacity.image === maps.baseColor?.image) delete maps.opacity;

  // In FBX a texture replaces its colour, though not its factor.
  const color = (slot: TextureSlot, name: string, factor?: string, fallback = 0): Rgb => {
    const parts = maps[slot] ? [1, 1, 1] : source.vector(name, fallback);
    return parts.map((part) => clampUnit(part * (factor ? source.number(factor, 1) : 1))) as Rgb;
  };
  const classic = (slot: TextureSlot, name: string, fallback?: number): Rgb =>
    source.values(`${name}Color`)
      ? color(slot, `${name}Color`, `${name}Factor`)
      : color(slot, name, undefined, fallback);
  const shininess = Math.max(source.number('ShininessExponent', source.number('Shininess', 20)), 0);
  const lambert = source.record.child('ShadingModel')?.string().toLowerCase() === 'lambert';
  const phong: Material = {
    ...material,
    shading: lambert ? 'lambert' : 'phong',
    baseColor: classic('baseColor', 'Diffuse', 0.8),
    emissive: classic('emissive', 'Emissive'),
    ambient: classic('ambient', 'Ambient'),
    specular: classic('specular', 'Specular'),
    shininess,
    opacity,
  };
  const pbr = (metallic: number, roughness: number): Material => ({
    ...phong,
    shading: 'pbr',
    metallic: maps.metallic ? 1 : clampUnit(metallic),
    roughness: maps.roughness ? 1 : clampUnit(roughness),
  });
  if (fromBlender) return pbr(source.number('ReflectionFactor', 0), 1 - Math.sqrt(shininess) / 10);

  const shader = PBR_SHADERS.find(({ prefix, base }) => source.own.has(prefix + base[0]));
  if (!shader) return phong;
  const { prefix } = shader;
  const shaderColor = (slot: TextureSlot, [name, factor]: string[]): Rgb =>
    color(slot, prefix + name, factor && prefix + factor);
  const glossy =
    source.number(`${prefix}roughness_inv`, 0) || source.number(`${prefix}useGlossiness`, 0) === 1;
  const finish = source.number(prefix + shader.roughness, source.number(`${prefix}glossiness`, 1));
  if (glossy && maps.roughness) {
    maps.shininess = maps.roughness;
    delete maps.roughness;
  }
  return {
    ...pbr(source.number(prefix + shader.metallic, 0), glossy ? 1 - finish : finish),
    baseColor: shaderColor('baseColor', shader.base),
    emissive: shaderColor('emissive', shader.emissive),
  };
}

/** Maya sets the factor to 1 and varies the colour; others do the reverse. Most add `Opacity`. */
function opacityOf(source: FbxObject): number {
  if (source.own.has('Opacity')) return clampUnit(source.number('Opacity', 1));
  const [r, g, b] = source.vector('TransparentColor', 0);
  return clampUnit(1 - (source.number('TransparencyFactor', 0) * (r + g + b)) / 3);
}

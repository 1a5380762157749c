import { extractChannel } from '../../images/channels.js';
import { ImageFiles } from '../../images/image-files.js';
import { toPngOrJpeg } from '../../images/pixels.js';
import { safeName, stemOf, type MeshFile } from '../../io/files.js';
import {
  shininessOf,
  type Image,
  type Material,
  type Texture,
  type TextureSlot,
} from '../../scene/material.js';
import { memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { describeNamed } from './extras.js';
import { COLOR_ELEMENTS } from './materials.js';

const WRAP_NAMES = { repeat: 'WRAP', mirror: 'MIRROR', clamp: 'CLAMP' };

export function library(name: string, entries: string[]): string {
  return entries.length > 0 ? `<library_${name}>\n${entries.join('')}</library_${name}>\n` : '';
}

/** Returns the name by which a texture asks for a UV set, and an instance supplies it. */
export function uvSymbol(texture: Texture): string {
  return `UVSET${texture.uvSet ?? 0}`;
}

/** Returns the libraries of images, effects and materials. Material `i` has the id `material-i`. */
export async function describeMaterials(
  materials: Material[],
  context: WriteContext,
): Promise<{ text: string; files: MeshFile[] }> {
  const files = new ImageFiles(`${safeName(stemOf(context.name), 'model')}_`);
  const images: string[] = [];
  const imageId = memoize((image: Image) => {
    const id = `image-${images.length}`;
    images.push(
      `<image id="${id}"><init_from>${encodeURI(files.add(image))}</init_from></image>\n`,
    );
    return id;
  });
  // COLLADA can take an image's alpha, but none of its other channels alone.
  const portable = memoize((image: Image) =>
    memoize((channel: Texture['channel']) =>
      channel === undefined ? toPngOrJpeg(image, context) : extractChannel(image, channel, context),
    ),
  );

  const effects: string[] = [];
  for (const [i, material] of materials.entries()) {
    const { alphaMode, textures } = material;
    const seeThrough = (alphaMode === 'blend' || alphaMode === 'mask') && textures.baseColor;
    const all: Material['textures'] = seeThrough
      ? { opacity: { ...seeThrough, channel: 3 }, ...textures }
      : textures;
    const samplers: Samplers = {};
    for (const [slot, texture] of Object.entries<Texture | undefined>(all)) {
      if (!texture) continue;
      const image = await portable(texture.image)(
        texture.channel === 3 ? undefined : texture.channel,
      );
      if (image) samplers[slot as TextureSlot] = { texture, imageId: imageId(image) };
    }
    if (samplers.baseColor && material.baseColor.some((part) => part < 1)) {
      context.warnings.add(
        'MATERIAL_APPROXIMATED',
        'In COLLADA a texture is not tinted by its material.',
      );
    }
    effects.push(
      `<effect id="effect-${i}"><profile_COMMON>\n${describeEffect(material, samplers)}</profile_COMMON></effect>\n`,
    );
  }
  const entries = materials.map(({ name, metadata }, i) => {
    const { open, extra } = describeNamed('material', `material-${i}`, name, metadata);
    return `${open}<instance_effect url="#effect-${i}"/>\n${extra}</material>\n`;
  });
  const text =
    library('images', images) + library('effects', effects) + library('materials', entries);
  return { text, files: files.list() };
}

type Samplers = Partial<Record<TextureSlot, { texture: Texture; imageId: string }>>;

function describeEffect(material: Material, samplers: Samplers): string {
  const parameters = Object.entries(samplers).map(([slot, { texture, imageId }]) => {
    const [s, t] = [texture.wrapU, texture.wrapV].map((wrap) => WRAP_NAMES[wrap ?? 'repeat']);
    return (
      `<newparam sid="${slot}-surface"><surface type="2D"><init_from>${imageId}</init_from></surface></newparam>\n` +
      `<newparam sid="${slot}-sampler"><sampler2D><source>${slot}-surface</source>` +
      `<wrap_s>${s}</wrap_s><wrap_t>${t}</wrap_t></sampler2D></newparam>\n`
    );
  });
  const texture = (slot: TextureSlot): string | undefined =>
    samplers[slot] &&
    `<texture texture="${slot}-sampler" texcoord="${uvSymbol(samplers[slot].texture)}"/>`;
  const color = (slot: keyof typeof COLOR_ELEMENTS, tag: string = COLOR_ELEMENTS[slot]): string =>
    `<${tag}>${texture(slot) ?? `<color>${material[slot].join(' ')} 1</color>`}</${tag}>\n`;

  const shader = material.unlit ? 'constant' : material.shading === 'lambert' ? 'lambert' : 'phong';
  const fields = material.unlit
    ? [color('baseColor', 'emission')]
    : [color('emissive'), color('ambient'), color('baseColor')];
  if (shader === 'phong') {
    fields.push(
      color('specular'),
      `<shininess><float>${shininessOf(material)}</float></shininess>\n`,
    );
  }
  if (material.alphaMode !== 'opaque' && (material.opacity < 1 || samplers.opacity)) {
    // Readers agree on opacity only if the colour's alpha holds it and the factor is 1.
    const mask = texture('opacity');
    fields.push(
      `<transparent opaque="A_ONE">${mask ?? `<color>1 1 1 ${material.opacity}</color>`}</transparent>\n`,
      `<transparency><float>${mask ? material.opacity : 1}</float></transparency>\n`,
    );
  }

  const relief = texture('normal') ?? texture('bump');
  const bump =
    relief && `<bump bumptype="${samplers.normal ? 'NORMALMAP' : 'HEIGHTFIELD'}">${relief}</bump>`;
  const extra = (profile: string, content?: string | false): string =>
    content ? `<extra><technique profile="${profile}">${content}</technique></extra>\n` : '';
  return (
    `${parameters.join('')}<technique sid="common">\n<${shader}>\n${fields.join('')}</${shader}>\n` +
    `${extra('FCOLLADA', bump)}</technique>\n` +
    extra('GOOGLEEARTH', material.doubleSided && '<double_sided>1</double_sided>')
  );
}

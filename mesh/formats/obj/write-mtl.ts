import { quote } from '../../errors.js';
import { ImageFiles } from '../../images/image-files.js';
import { extractChannel } from '../../images/channels.js';
import { toPngOrJpeg } from '../../images/pixels.js';
import { ByteWriter } from '../../io/byte-writer.js';
import { stemOf, type MeshFile } from '../../io/files.js';
import {
  shininessOf,
  type Image,
  type Material,
  type Texture,
  type TextureSlot,
} from '../../scene/material.js';
import { listTextures, memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { MAP_KEYWORDS } from './read-mtl.js';

/** Writes the library, then its textures. `materials` gives the name that each is to have. */
export async function writeMtl(
  name: string,
  materials: Map<Material, string>,
  context: WriteContext,
): Promise<MeshFile[]> {
  const out = new ByteWriter();
  const images = new ImageFiles(`${stemOf(name)}_`);
  // Few readers honour -imfchan, so a packed channel becomes an image of its own.
  const imageFor = memoize((image: Image) =>
    memoize((channel: Texture['channel']) =>
      channel === undefined ? toPngOrJpeg(image, context) : extractChannel(image, channel, context),
    ),
  );
  const line = (keyword: string, ...values: number[]): ByteWriter =>
    out.text(keyword).decimals(values.map(Math.fround)).byte(10);

  for (const [material, materialName] of materials) {
    const { shading, alphaMode, textures } = material;
    warnOfLosses(material, context);
    out.text(`newmtl ${materialName}\n`);
    line('Ka', ...material.ambient);
    line('Kd', ...material.baseColor);
    line('Ks', ...material.specular);
    line('Ke', ...material.emissive.map((part) => part * material.emissiveStrength));
    line('Ns', shininessOf(material));
    line('d', alphaMode === 'opaque' ? 1 : material.opacity);
    line('illum', material.unlit ? 0 : shading === 'lambert' ? 1 : 2);
    if (shading === 'pbr') {
      line('Pm', material.metallic);
      line('Pr', material.roughness);
    }

    const seeThrough = (alphaMode === 'blend' || alphaMode === 'mask') && textures.baseColor;
    const all: Material['textures'] = seeThrough
      ? { opacity: { ...seeThrough, channel: 3 }, ...textures }
      : textures;
    for (const [slot, [keyword]] of Object.entries(MAP_KEYWORDS)) {
      const texture = all[slot as TextureSlot];
      const image = texture && (await imageFor(texture.image)(texture.channel));
      if (!image) continue;
      out.text(keyword);
      if (texture.wrapU === 'clamp' && texture.wrapV === 'clamp') out.text(' -clamp on');
      if ((slot === 'bump' || slot === 'normal') && material.normalScale !== 1) {
        out.text(' -bm ').decimal(material.normalScale);
      }
      out.text(` ${images.add(image)}\n`);
    }
    out.byte(10);
  }
  return [{ name, bytes: out.finish() }, ...images.list()];
}

function warnOfLosses(material: Material, { warnings }: WriteContext): void {
  const wrapsOddly = ({ wrapU = 'repeat', wrapV = 'repeat' }: Texture): boolean =>
    wrapU !== wrapV || wrapU === 'mirror';
  const lost = [
    material.doubleSided && 'two-sidedness',
    material.alphaMode === 'mask' && 'alpha cut-off',
    listTextures(material).some(wrapsOddly) && 'texture wrapping',
  ].filter(Boolean);
  if (lost.length === 0) return;
  warnings.add(
    'MATERIAL_APPROXIMATED',
    `MTL cannot hold the ${lost.join(' or ')} of ${quote(material.name)}.`,
  );
}

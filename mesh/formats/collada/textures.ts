import { quote } from '../../errors.js';
import { toImage } from '../../images/load-image.js';
import { perElement, type XmlElement } from '../../io/xml-element.js';
import { parseXml } from '../../io/xml-parser.js';
import type { Image, Texture, Wrap } from '../../scene/material.js';
import { UvBinder } from '../../scene/uv-binding.js';
import type { ListContext, Reference } from '../format.js';
import { listTiles, loadTiledImage } from '../udim.js';
import type { ColladaDocument } from './document.js';
import { parseNumber } from './numbers.js';
import { nameOf } from './extras.js';

/** Maps the name of each of an effect's parameters to its `<newparam>` or `<setparam>`. */
export type Parameters = Map<string, XmlElement>;

const WRAPS: Record<string, Wrap | undefined> = {
  MIRROR: 'mirror',
  CLAMP: 'clamp',
  BORDER: 'clamp',
};

export class Textures {
  readonly uvBinder = new UvBinder();
  private readonly imagesByName: Map<string | undefined, XmlElement>;

  constructor(private readonly document: ColladaDocument) {
    const images = document.library('library_images', 'image').reverse();
    this.imagesByName = new Map(images.map((image) => [image.attribute('name'), image]));
  }

  /** A `<texture>` should name a sampler, which names a surface, but may name the image itself. */
  read(element: XmlElement, parameters: Parameters): Texture | undefined {
    const { document } = this;
    const name = element.attribute('texture') ?? '';
    const sampler = parameters.get(name)?.child('sampler2D');
    const surface = sampler?.child('source')?.text.trim() ?? name;
    const id =
      sampler?.child('instance_image')?.attribute('url') ??
      parameters.get(surface)?.child('surface', 'init_from')?.text.trim() ??
      surface;
    const source = document.find('image', id) ?? this.imagesByName.get(id);
    if (!source) {
      const { warnings } = document.context;
      warnings.add('MISSING_MATERIAL', `The image ${quote(id)} is used but not defined.`);
      return undefined;
    }
    const image = this.imageOf(source);
    if (!image) return undefined;

    const texture: Texture = { image };
    const wrapOf = (axis: string): Wrap | undefined =>
      WRAPS[sampler?.child(axis)?.text.trim() ?? ''];
    texture.wrapU = wrapOf('wrap_s');
    texture.wrapV = wrapOf('wrap_t');
    // Maya and 3ds Max put a texture's transform in an `<extra>`.
    const extra = (field: string, fallback: number): number =>
      parseNumber(element.descendant(field)?.text) ?? fallback;
    const offset: [number, number] = [extra('offsetU', 0), extra('offsetV', 0)];
    const scale: [number, number] = [extra('repeatU', 1), extra('repeatV', 1)];
    const rotation = (extra('rotateUV', 0) * Math.PI) / 180;
    if (rotation || offset.some(Boolean) || scale.some((part) => part !== 1)) {
      texture.transform = { offset, scale, rotation };
    }
    this.uvBinder.names.set(texture, element.attribute('texcoord') ?? '');
    return texture;
  }

  private readonly imageOf = perElement((source): Image | undefined => {
    const { context } = this.document;
    const from = source.child('init_from');
    const path = pathOf(source);
    const hex = (source.child('data') ?? from?.child('hex'))?.text.replace(/\s+/g, '');
    if (hex) return toImage(nameOf(source), Buffer.from(hex, 'hex'), context.warnings);
    if (!path.startsWith('data:')) return loadTiledImage(path, context);
    const bytes = Buffer.from(path.slice(path.indexOf(',') + 1), 'base64');
    return toImage(nameOf(source), bytes, context.warnings);
  });
}

export function listColladaReferences(bytes: Uint8Array, context: ListContext): Reference[] {
  const images = parseXml(bytes, { ...context, format: 'COLLADA' }).descendants('image');
  return images.flatMap((image) => listTiles({ paths: [pathOf(image)] }, context));
}

function pathOf(image: XmlElement): string {
  return (image.child('init_from', 'ref') ?? image.child('init_from'))?.text.trim() ?? '';
}

import { quote } from '../../errors.js';
import { toImage } from '../../images/load-image.js';
import type { MeshFile } from '../../io/files.js';
import type { XmlElement } from '../../io/xml-element.js';
import { linearOfByte } from '../../scene/color.js';
import { createMaterial, type Material, type Texture, type Wrap } from '../../scene/material.js';
import { memoize } from '../../scene/walk.js';
import { Decal } from './decals.js';
import { MATERIALS } from './names.js';
import type { Package } from './package.js';
import type { ModelPart } from './part.js';

/** Linear red, green and blue, and alpha. */
export type Rgba = [number, number, number, number];

/** The values that one entry of a property group gives to a corner. */
export interface Property {
  material?: Material;
  color?: Rgba;
  uv?: [number, number];
}

/** Returns an entry of a group, or undefined past its end. */
type Group = (index: number) => Property | undefined;

const WHITE: Rgba = [1, 1, 1, 1];
const WRAPS: Record<string, Wrap | undefined> = { mirror: 'mirror', clamp: 'clamp', none: 'clamp' };

export function toMaterial(name: string, [r, g, b, opacity]: Rgba): Material {
  return createMaterial({ name, baseColor: [r, g, b], opacity });
}

function colorOf({ material, color }: Property): Rgba {
  return color ?? (material ? [...material.baseColor, material.opacity] : WHITE);
}

function numbersOf(element: XmlElement, name: string): number[] {
  return element.attribute(name)?.match(/\S+/g)?.map(Number) ?? [];
}

/** Reads the property groups of one part. A bad group causes a warning, and no triangle is lost. */
export class Properties {
  /** Each textured material has one, which must be painted once the meshes are read. */
  readonly decals = new Map<Material, Decal>();

  constructor(
    private readonly part: ModelPart,
    private readonly archive: Package,
  ) {}

  /** Returns an empty property if there is no such entry. */
  get(id: number, index: number): Property {
    const property = this.groupOf(id)(index);
    if (!property) this.warn(`The 3MF property group ${id} has no entry ${index}.`);
    return property ?? {};
  }

  /**
   * Makes a colour that covers a whole surface visible. The core specification (5.1.1) makes an
   * alpha of 00 wholly transparent, but SolidWorks writes it for solid parts.
   */
  visible(color: Rgba): Rgba {
    if (color[3] > 0) return color;
    this.archive.context.warnings.add(
      'GUESSED',
      '3MF colours with an alpha of 00 are taken as opaque, as their objects would not show.',
    );
    return [color[0], color[1], color[2], 1];
  }

  private readonly groupOf = memoize((id: number): Group => {
    const element = this.part.resource(id);
    if (element?.attribute('displaypropertiesid')) {
      this.archive.context.warnings.add(
        'MATERIAL_APPROXIMATED',
        'The gloss and translucency of 3MF materials are not read.',
      );
    }
    if (element?.name === 'basematerials') return this.baseMaterials(element);
    if (element?.namespace === MATERIALS) {
      if (element.name === 'colorgroup') return this.colors(element);
      if (element.name === 'texture2dgroup') return this.textureCoordinates(element);
      if (element.name === 'compositematerials') return this.composites(element);
      if (element.name === 'multiproperties') return this.layers(element);
    }
    const why = element ? `of the kind ${quote(element.name)}, which is not read` : 'not defined';
    this.warn(`The 3MF property group ${id} is ${why}.`);
    return () => ({});
  });

  private baseMaterials(element: XmlElement): Group {
    const entries = element.all('base').map((base) => ({
      material: toMaterial(
        base.attribute('name') ?? '',
        this.visible(this.color(base, 'displaycolor')),
      ),
    }));
    return (index) => entries[index];
  }

  private colors(element: XmlElement): Group {
    const entries = element.all('color').map((it) => ({ color: this.color(it, 'color') }));
    return (index) => entries[index];
  }

  private textureCoordinates(element: XmlElement): Group {
    const uvs = this.part.rows.uvs.valuesOf(element);
    const material = this.texturedMaterial(Number(element.attribute('texid')));
    return (index) =>
      index * 2 < uvs.length ? { material, uv: [uvs[index * 2], uvs[index * 2 + 1]] } : undefined;
  }

  /** A composite mixes base materials, and is shown as the same mixture of their colours. */
  private composites(element: XmlElement): Group {
    const bases = this.innerGroup(Number(element.attribute('matid')), 'basematerials');
    const colors = numbersOf(element, 'matindices').map((index) => colorOf(bases(index)));
    const entries = element.all('composite').map((composite) => {
      const given = numbersOf(composite, 'values');
      const shares = colors.map((_, i) => (given[i] > 0 ? Math.min(given[i], 1) : 0));
      const total = shares.reduce((sum, share) => sum + share, 0);
      const mixed = WHITE.map((_, part) =>
        colors.reduce(
          (sum, it, i) => sum + it[part] * (total ? shares[i] / total : 1 / colors.length),
          0,
        ),
      );
      return { material: toMaterial('', mixed as Rgba) };
    });
    return (index) => entries[index];
  }

  /** Colours are blended, bottom layer first. Of several textures, the top one is kept. */
  private layers(element: XmlElement): Group {
    const groups = numbersOf(element, 'pids').map((id) => this.innerGroup(id));
    const methods = element.attribute('blendmethods')?.match(/\S+/g) ?? [];
    const entries = element.all('multi');
    return memoize((index: number) => {
      if (index >= entries.length) return undefined;
      const indices = numbersOf(entries[index], 'pindices');
      const layers = groups.map((group, i) => group(indices[i] ?? 0));
      return layers.reduce((below, layer, i): Property => {
        if (i === 0) return layer;
        const multiplies = methods[i - 1] === 'multiply';
        const decal = layer.material && this.decals.get(layer.material);
        if (layer.uv && !decal) return below;
        if (decal && !below.uv) {
          if (multiplies) return { ...layer, color: colorOf(below) };
          return { ...layer, material: decal.over(colorOf(below)) };
        }
        if (layer.uv || (below.uv && !multiplies)) {
          this.archive.context.warnings.add(
            'MATERIAL_APPROXIMATED',
            'Where a 3MF texture is mixed with other layers, only the top texture is kept.',
          );
          return decal ? { ...layer, material: decal.over(colorOf(layers[0])) } : below;
        }
        const [under, over] = [colorOf(below), colorOf(layer)];
        const color = under.map((part, k) =>
          multiplies ? part * over[k] : part * (1 - over[3]) + (k < 3 ? over[k] : 1) * over[3],
        ) as Rgba;
        return below.uv ? { ...below, color } : { color };
      }, {});
    });
  }

  /** Returns a group for use inside another. Refusing compound groups here rules out a cycle. */
  private innerGroup(id: number, kind?: string): (index: number) => Property {
    const name = this.part.resource(id)?.name;
    if (kind ? name === kind : name !== 'multiproperties') return (index) => this.get(id, index);
    this.warn(`The 3MF property group ${id} cannot be part of another.`);
    return () => ({});
  }

  private readonly texturedMaterial = memoize((id: number): Material | undefined => {
    const element = this.part.resource(id);
    const path = element?.attribute('path') ?? String(id);
    const file = this.archive.find(path, this.part);
    if (!element || !file) {
      const { warnings } = this.archive.context;
      warnings.add('MISSING_COMPANION', `The texture ${quote(path)} is not in the 3MF package.`);
      return undefined;
    }
    const image = this.imageOf(file);
    if (!image) return undefined;
    const wrapOf = (name: string): Wrap | undefined => WRAPS[element.attribute(name) ?? ''];
    const baseColor: Texture = { image, wrapU: wrapOf('tilestyleu'), wrapV: wrapOf('tilestylev') };
    // The lowest layer of a 3MF surface is opaque, whatever its image's alpha.
    const material = createMaterial({
      name: image.name,
      alphaMode: 'opaque',
      textures: { baseColor },
    });
    const border = ['tilestyleu', 'tilestylev'].map(
      (name) => +(element.attribute(name) === 'none'),
    );
    this.decals.set(material, new Decal(material, border));
    return material;
  });

  private readonly imageOf = memoize((file: MeshFile) =>
    toImage(file.name, file.bytes, this.archive.context.warnings),
  );

  private color(element: XmlElement, name: string): Rgba {
    const text = element.attribute(name)?.trim() ?? '';
    if (/^#?([0-9a-f]{2}){3,4}$/i.test(text)) {
      const [r, g, b, alpha = 255] = Buffer.from(text.replace('#', ''), 'hex');
      return [linearOfByte[r], linearOfByte[g], linearOfByte[b], alpha / 255];
    }
    this.warn(`The 3MF colour ${quote(text)} is not of the form #RRGGBB, and is taken as white.`);
    return WHITE;
  }

  private warn(message: string): void {
    this.archive.context.warnings.add('MISSING_MATERIAL', message);
  }
}

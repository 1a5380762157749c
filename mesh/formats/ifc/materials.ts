// Gives each solid a material, from its own surface style and from what its element is made of.
import { clampUnit, srgbToLinear, toByte } from '../../scene/color.js';
import { createMaterial, type Material, type Rgb } from '../../scene/material.js';
import { memoize } from '../../scene/walk.js';
import { MadeOf } from './made-of.js';
import type { Records } from './records.js';
import { markedStyleOf, readLabel, readStyle, type Style } from './styles.js';

const UNSTYLED = [0.8, 0.8, 0.8, 1];

export class Materials {
  private readonly madeOf: MadeOf;

  constructor(private readonly records: Records) {
    this.madeOf = new MadeOf(records);
  }

  /** `color` is what web-ifc reports for the solid, in a file whose styles were marked. */
  of(element: number, color: number[] | undefined): Material {
    const styleId = color && markedStyleOf(color);
    const own = styleId === undefined ? { name: '', color } : this.styleOf(styleId);
    if (own.name && own.color) return this.materialOf(own.name, own.color);

    // Of several materials, the one meant is that with the solid's style, or else the first with any.
    const materials = this.madeOf.materialsOf(element);
    const meant = materials.find((material) => {
      const style = this.madeOf.styleOf(material);
      return style !== undefined && (!own.color || style === styleId);
    });
    const inheritedId = meant === undefined ? undefined : this.madeOf.styleOf(meant);
    const inherited = inheritedId === undefined ? undefined : this.styleOf(inheritedId);
    const names = (meant === undefined ? materials : [meant]).map(this.nameOf).filter(Boolean);
    const name = own.name || [...new Set(names)].join(', ') || inherited?.name;
    return this.materialOf(name ?? '', own.color ?? inherited?.color ?? UNSTYLED);
  }

  private readonly styleOf = memoize((id: number): Style => readStyle(this.records, id));

  private readonly nameOf = memoize((id: number) => readLabel(this.records.argumentsOf(id)[0]));

  /** Exporters repeat a style many times, so all with one name and one colour share a material. */
  private materialOf(name: string, color: number[]): Material {
    return this.named(name)(color.reduce((rgba, part) => rgba * 256 + toByte(part), 0));
  }

  private readonly named = memoize((name: string) =>
    memoize((rgba: number) => toMaterial(name, rgba.toString(16).padStart(8, '0'))),
  );
}

function toMaterial(name: string, hex: string): Material {
  const [r, g, b, opacity] = Array.from(Buffer.from(hex, 'hex'), (byte) => byte / 255);
  return createMaterial({
    name: name || `color_${opacity < 1 ? hex : hex.slice(0, 6)}`,
    baseColor: [r, g, b].map((part) => srgbToLinear(clampUnit(part))) as Rgb,
    opacity,
    // Exporters wind open shells either way, and BIM viewers show both sides.
    doubleSided: true,
  });
}

// Surface styles (IfcPresentationAppearanceResource), and how to learn which one web-ifc chose.
import type { Excerpt, Records } from './records.js';
import { idOf, idsOf, numberOf, textOf, type Value } from './values.js';

/** No real colour has this much red. */
const MARK = -4096;
/** The schema allows a label no more characters than this. */
const MAX_LABEL = 255;

export interface Style {
  /** The name is empty if the file gives none. */
  name: string;
  /** Holds sRGB and alpha. */
  color?: number[];
}

/**
 * web-ifc follows mapped items and boolean operations to a solid's style, but reports only its
 * colour. So each style is given a stand-in: a colour that spells the style's id.
 */
export function markStyles(records: Records): Excerpt['standIns'] {
  return new Map(
    records
      .all('IfcSurfaceStyle')
      .map((id) => [id, { name: 'IfcColourRgb', values: [null, MARK, id, 0] }]),
  );
}

/** Returns the id of the style that a colour stands in for, unless it is a real colour. */
export function markedStyleOf([red, green]: number[]): number | undefined {
  return red === MARK ? green : undefined;
}

export function readStyle(records: Records, id: number): Style {
  const [name, , parts] = records.argumentsOf(id);
  const shading = idsOf(parts).find((part) => records.is(part, 'IfcSurfaceStyleShading'));
  const [colour, transparency] = records.argumentsOf(shading);
  const rgb = records.argumentsOf(idOf(colour)).slice(1, 4);
  const color = [...rgb.map((part) => numberOf(part) ?? 0), 1 - (numberOf(transparency) ?? 0)];
  return { name: readLabel(name), color: rgb.length === 3 ? color : undefined };
}

export function readLabel(value: Value | undefined): string {
  return textOf(value)?.trim().slice(0, MAX_LABEL) ?? '';
}

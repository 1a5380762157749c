// web-ifc ignores `IfcIndexedColourMap`, so a face set becomes one styled set for each colour.
import { toByte } from '../../../scene/color.js';
import { memoize } from '../../../scene/walk.js';
import type { Records } from '../records.js';
import { readStyle } from '../styles.js';
import { Enumeration, idOf, idsOf, listOf, numberOf, Reference, type Value } from '../values.js';
import { keepCutShapesWhole, type Palette } from './cut-shapes.js';
import type { FaceSets } from './face-sets.js';
import type { Mender } from './mender.js';

/** Returns a palette for each product that has face colours and is cut by openings. */
export function applyColourMaps(mender: Mender, faceSets: FaceSets): Map<number, Palette> {
  const { records } = mender;
  const maps = new Map(
    records.all('IfcIndexedColourMap').map((id) => [idOf(records.argumentsOf(id)[0]) ?? -1, id]),
  );
  if (maps.size === 0) return new Map();
  const styling = new Styling(records);
  const coloursOf = memoize((list: number | undefined) => listOf(records.argumentsOf(list)[0]));
  const parts = new Map<number, Reference[]>();

  for (const [faceSet, map] of maps) {
    if (!records.is(faceSet, 'IfcTessellatedFaceSet') || mender.damageOf(faceSet)) continue;
    const [, opacity, list, order] = records.argumentsOf(map);
    const [colours, indices] = [coloursOf(idOf(list)), listOf(order)];
    let isIncomplete = false;
    const styleOf = memoize((index: number | undefined): number | undefined => {
      const rgb = listOf(colours[(index ?? 0) - 1]).map((part) => numberOf(part) ?? 0);
      if (rgb.length === 3) return styling.styleFor(faceSet, rgb, numberOf(opacity));
      isIncomplete = true;
      return styling.styleOf(faceSet);
    });
    const groups = new Map<number | undefined, Value[]>();
    faceSets.facesOf(faceSet).forEach((face, i) => {
      const style = styleOf(colours.length === 1 ? 1 : numberOf(indices[i]));
      if (!groups.get(style)?.push(face)) groups.set(style, [face]);
    });

    const sorted = [...groups].sort(([, a], [, b]) => b.length - a.length);
    // The whole set is still used where it is cut, and the cut faces take its commonest colour.
    styling.apply(faceSet, sorted[0]?.[0]);
    const faceLists = sorted.map(([, faces]) => faces);
    const pieces = sorted.length > 1 ? faceSets.split(faceSet, faceLists) : [];
    pieces.forEach(({ id }, i) => styling.apply(id, sorted[i][0]));
    if (pieces.length > 0) parts.set(faceSet, pieces);
    for (const heir of isIncomplete ? [faceSet, ...idsOf(pieces)] : [])
      mender.blame(faceSet, `has faces that its colour map #${map} gives no colour`, heir);
  }
  if (parts.size === 0) return new Map();

  const representations = records.all('IfcShapeRepresentation');
  const palettes = keepCutShapesWhole(mender, parts, (item, copy) =>
    styling.apply(copy, styling.styleOf(item)),
  );
  for (const id of representations) {
    const values = records.argumentsOf(id);
    const items = idsOf(values[3]);
    if (!items.some((item) => parts.has(item))) continue;
    const split = items.flatMap((item) => parts.get(item) ?? new Reference(item));
    records.replace(id, 'IfcShapeRepresentation', values.with(3, split));
  }
  return palettes;
}

/** Finds and sets the surface styles of representation items. */
class Styling {
  private readonly styledItems = new Map<number | undefined, number>();
  private readonly added = new Map<string, number>();

  constructor(private readonly records: Records) {
    for (const id of records.all('IfcStyledItem'))
      this.styledItems.set(idOf(records.argumentsOf(id)[0]), id);
  }

  /** Returns the style that the file gives an item. */
  readonly styleOf = memoize((item: number): number | undefined => {
    const { records } = this;
    return idsOf(records.argumentsOf(this.styledItems.get(item))[1])
      .flatMap((id) => [id, ...idsOf(records.argumentsOf(id)[0])])
      .find((id) => records.is(id, 'IfcSurfaceStyle'));
  });

  /** Revit gives an item both a colour map and a style. If they agree, the style's name is kept. */
  styleFor(item: number, rgb: number[], opacity: number | undefined): number {
    const own = this.styleOf(item);
    const ownColor = own === undefined ? undefined : readStyle(this.records, own).color;
    const alpha = opacity ?? ownColor?.[3] ?? 1;
    const key = [...rgb, alpha].map(toByte).join();
    if (own !== undefined && ownColor?.map(toByte).join() === key) return own;
    const style = this.added.get(key) ?? this.addStyle(rgb, alpha);
    this.added.set(key, style);
    return style;
  }

  apply(item: number, style: number | undefined): void {
    if (style === undefined || style === this.styleOf(item)) return;
    const values = [new Reference(item), [new Reference(style)], null];
    const styledItem = this.styledItems.get(item);
    if (styledItem === undefined) this.records.add('IfcStyledItem', values);
    else this.records.replace(styledItem, 'IfcStyledItem', values);
  }

  private addStyle(rgb: number[], opacity: number): number {
    const { records } = this;
    const colour = records.add('IfcColourRgb', [null, ...rgb]);
    const shading = records.add('IfcSurfaceStyleShading', [colour, 1 - opacity]);
    return records.add('IfcSurfaceStyle', [null, new Enumeration('BOTH'), [shading]]).id;
  }
}

// Finds the names of the materials that an element is made of (IfcMaterialResource).
import type { ClassName } from '../formats/ifc/records.js';
import { follow, memoize, readText, relate, type Source } from './source.js';
import { sumWeights, type Tally, weigh, type Weight } from './weight.js';

/**
 * Lists the classes that lead to materials, with the arguments that do. A record leads only to
 * those of a lower level, so no chain is long, whatever the file holds.
 */
const HOLDERS: { name: ClassName; level: number; positions: number[] }[] = [
  { name: 'IfcMaterial', level: 0, positions: [] },
  { name: 'IfcMaterialLayer', level: 1, positions: [0] },
  { name: 'IfcMaterialProfile', level: 1, positions: [2] },
  { name: 'IfcMaterialConstituent', level: 1, positions: [2] },
  { name: 'IfcMaterialList', level: 2, positions: [0] },
  { name: 'IfcMaterialLayerSet', level: 2, positions: [0] },
  { name: 'IfcMaterialProfileSet', level: 2, positions: [2] },
  { name: 'IfcMaterialConstituentSet', level: 2, positions: [2] },
  { name: 'IfcMaterialLayerSetUsage', level: 3, positions: [0] },
  { name: 'IfcMaterialProfileSetUsage', level: 3, positions: [0, 3] },
];

interface Names extends Weight {
  names: string[];
}

export class Materials {
  private readonly associated: Map<number, number[]>;

  constructor(
    private readonly source: Source,
    private readonly tally: Tally,
  ) {
    this.associated = relate(source, 'IfcRelAssociatesMaterial');
  }

  /** Returns the element's materials, or else its type's. They are sorted and distinct. */
  of(element: number, type: number | undefined): string[] {
    const own = this.ofObject(element);
    return own.length > 0 || type === undefined ? own : this.ofObject(type);
  }

  private ofObject(object: number): string[] {
    const parts = this.partsOf(object);
    this.tally.add(sumWeights(parts));
    return unite(parts);
  }

  private readonly partsOf = memoize((object: number): Names[] =>
    this.below(Infinity, this.associated.get(object) ?? [])
      .map(this.namesIn)
      .filter(({ values }) => values > 0),
  );

  private readonly namesIn = memoize((id: number): Names => {
    const values = this.source.records.argumentsOf(id);
    const { level = 0, positions = [] } = this.holderOf(id) ?? {};
    const parts = positions.flatMap((at) => follow(this.source, id, values[at]));
    const name = level === 0 && readText(values[0]);
    const names = name ? [name] : unite(this.below(level, parts).map(this.namesIn));
    return { names, values: names.length, bytes: weigh(names).bytes };
  });

  /** Keeps the records that hold materials at a lower level, and warns of the rest. */
  private below(level: number, ids: number[]): number[] {
    const { records, warnings } = this.source;
    return ids.filter((id) => {
      if ((this.holderOf(id)?.level ?? Infinity) < level) return true;
      warnings.add(
        'UNSUPPORTED_CONTENT',
        `Each ${records.typeOf(id)} in the place of a material is left out.`,
      );
      return false;
    });
  }

  private holderOf(id: number): (typeof HOLDERS)[number] | undefined {
    return HOLDERS.find(({ name }) => this.source.records.is(id, name));
  }
}

function unite(parts: Names[]): string[] {
  return parts.length === 1 ? parts[0].names : [...new Set(parts.flatMap((it) => it.names))].sort();
}

// A column holds one attribute, property or quantity of all the elements that have it.
import type { Building, PropertyValue, SurveyedElement } from '../../mesh/buildings.js';
import { indexWords } from '../index/folding.js';
import { digestOf } from '../values/ids.js';

/** The columns that every element has a value in. */
export interface Attributes {
  globalId: string;
  ifcType: string;
  typeName: string | null;
  storey: number | null;
  materials: string[];
  isDrawn: boolean;
  /** These are the words that a search finds, each after a space. */
  words: string;
  /** Two versions of an element with the same digest do not differ. */
  digest: string;
}

/** The column of a property or a quantity holds its values from every set. */
export type ColumnName = keyof Attributes | `property:${string}` | `quantity:${string}`;

export type ValueIn<Name extends ColumnName> = Name extends keyof Attributes
  ? Attributes[Name]
  : PropertyValue;

/** Values that have their set and unit in common, with the position of each one's element. */
export interface Run<Value = PropertyValue> {
  set: string | null;
  unit: string | null;
  elements: number[];
  values: Value[];
}

const attributes: { [Name in keyof Attributes]: (element: SurveyedElement) => Attributes[Name] } = {
  globalId: ({ globalId }) => globalId,
  ifcType: ({ ifcType }) => ifcType,
  typeName: ({ typeName }) => typeName,
  storey: ({ storey }) => storey,
  materials: ({ materials }) => materials,
  isDrawn: ({ isDrawn }) => isDrawn,
  words: ({ globalId, ifcType, name, typeName, materials }) => {
    // "IfcCurtainWall" is also found by "wall".
    const classWords = ifcType.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
    const texts = [name ?? '', typeName ?? '', ifcType, classWords, globalId, ...materials];
    return ` ${indexWords(texts).join(' ')}`;
  },
  digest: ({ fingerprint }) => digestOf(fingerprint),
};

/** buildingSMART's own sets of quantities, which have these names in IFC4 and in IFC2X3. */
const STANDARD_SET = /^(Qto_|BaseQuantities$)/;
/** A column is stored in parts of about this many characters, each parsed in under a millisecond. */
const PART_CHARACTERS = 2 ** 16;

/** Yields each column. The runs of a standard set come first, and a takeoff prefers them. */
export function* columnsOf({ elements }: Building<SurveyedElement>): Generator<[string, Run[]]> {
  const positions = [...elements.keys()];
  for (const [name, valueOf] of Object.entries(attributes)) {
    const values = elements.map<PropertyValue>(valueOf);
    yield [name, [{ set: null, unit: null, elements: positions, values }]];
  }
  const isStandard = ({ set }: Run): number => Number(STANDARD_SET.test(set ?? ''));
  for (const [prefix, kind] of [
    ['property', 'properties'],
    ['quantity', 'quantities'],
  ] as const) {
    for (const [name, sets] of runsByName(elements, kind)) {
      const runs = [...sets.values()].flat().sort((a, b) => isStandard(b) - isStandard(a));
      yield [`${prefix}:${name}`, runs];
    }
  }
}

function runsByName(
  elements: readonly SurveyedElement[],
  kind: 'properties' | 'quantities',
): Map<string, Map<string | null, Run[]>> {
  const columns = new Map<string, Map<string | null, Run[]>>();
  for (const [position, element] of elements.entries()) {
    for (const { set, name, value, unit } of element[kind]) {
      let sets = columns.get(name);
      if (!sets) columns.set(name, (sets = new Map<string | null, Run[]>()));
      let runs = sets.get(set);
      if (!runs) sets.set(set, (runs = []));
      let run = runs.find((each) => each.unit === unit);
      if (!run) runs.push((run = { set, unit, elements: [], values: [] }));
      run.elements.push(position);
      run.values.push(value);
    }
  }
  return columns;
}

/** Cuts a column into the parts that are stored, each in one row. */
export function* partsOf(runs: readonly Run[]): Generator<Run[]> {
  let part: Run[] = [];
  let size = 0;
  for (const { set, unit, elements, values } of runs) {
    size += (set?.length ?? 0) + 50;
    for (let start = 0, end = 0; start < values.length; start = end) {
      do size += sizeOf(values[end++]);
      while (end < values.length && size < PART_CHARACTERS);
      part.push({
        set,
        unit,
        elements: elements.slice(start, end),
        values: values.slice(start, end),
      });
      if (size < PART_CHARACTERS) continue;
      yield part;
      [part, size] = [[], 0];
    }
  }
  if (part.length > 0) yield part;
}

/** Estimates the characters of a value and of its element's position. */
function sizeOf(value: PropertyValue): number {
  if (typeof value === 'string') return value.length + 9;
  return typeof value === 'object' && value !== null ? JSON.stringify(value).length + 7 : 16;
}

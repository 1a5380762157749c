// Reads the value of each kind of simple property and quantity (IfcPropertyResource, IfcQuantityResource).
import { Enumeration, listOf, numberOf, Typed, type Value } from '../formats/ifc/values.js';
import type { ElementProperty, PropertyValue } from './building.js';
import { kindOfMeasure } from './measures.js';
import type { ProjectUnits } from './project-units.js';
import { References } from './references.js';
import { follow, memoize, readName, readText, type Source } from './source.js';
import { DEGREE, siUnit, toSi } from './unit.js';

export type Reading = Pick<ElementProperty, 'value' | 'unit'>;

const ABSENT: Reading = { value: null, unit: null };
const LOGICALS = new Map(Object.entries({ T: true, F: false, U: null, TRUE: true, FALSE: false }));
const QUANTITY_KINDS = new Map(
  Object.entries({
    IfcQuantityLength: 'LENGTH',
    IfcQuantityArea: 'AREA',
    IfcQuantityVolume: 'VOLUME',
    IfcQuantityWeight: 'MASS',
    IfcQuantityTime: 'TIME',
  }),
);

export class ValueReader {
  private readonly references: References;

  constructor(
    private readonly source: Source,
    private readonly units: ProjectUnits,
  ) {
    this.references = new References(source.records);
  }

  /** Returns nothing if the record is neither a simple property nor a simple quantity. */
  read(id: number, values: Value[]): Reading | undefined {
    const { records } = this.source;
    const [name, , first, second, third, fourth, fifth] = values;
    switch (records.typeOf(id)) {
      case 'IfcPropertySingleValue':
      case 'IfcPropertyListValue':
        return this.measure(first, second);
      case 'IfcPropertyEnumeratedValue': {
        const chosen = Array.isArray(first) && first.length < 2 ? first[0] : first;
        const enumeration = follow(this.source, id, second).at(0);
        return this.measure(chosen, this.unitOfEnumeration(enumeration));
      }
      case 'IfcPropertyBoundedValue': {
        const { value, unit } = this.measure([second, first, fourth], third);
        const [lower, upper, setPoint] = value as PropertyValue[];
        return { value: { lower, upper, ...(setPoint !== null && { setPoint }) }, unit };
      }
      case 'IfcPropertyTableValue': {
        const { value: defining, unit: definingUnit } = this.measure(listOf(first), fourth);
        const { value: defined, unit } = this.measure(listOf(second), fifth);
        return { value: { defining, defined, definingUnit }, unit };
      }
      case 'IfcPropertyReferenceValue': {
        const target = follow(this.source, id, second).at(0);
        return target === undefined
          ? ABSENT
          : { value: this.references.describe(target), unit: null };
      }
      default:
        if (!records.is(id, 'IfcPhysicalSimpleQuantity')) return undefined;
        return this.measure(second, first, this.kindOfQuantity(id, name));
    }
  }

  /** Reads a value or a list of them. `kind` is that of a number which does not name its type. */
  measure(value: Value | undefined, ownUnit?: Value, kind?: string): Reading {
    if (value instanceof Typed) {
      if (value.type === 'IFCCOMPOUNDPLANEANGLEMEASURE') return compoundAngle(listOf(value));
      return this.measure(value.value, ownUnit, kindOfMeasure(value.type) ?? kind);
    }
    if (typeof value === 'string') return { value: readText(value), unit: null };
    if (typeof value === 'number') {
      const unit = this.units.of(kind, ownUnit);
      return { value: toSi(value, unit), unit: unit.symbol };
    }
    if (value instanceof Enumeration) {
      const logical = LOGICALS.get(value.name);
      return { value: logical === undefined ? readText(value.name) : logical, unit: null };
    }
    if (!Array.isArray(value)) return ABSENT;
    const items = value.map((item) => this.measure(item, ownUnit, kind));
    const unit = items.find((item) => item.unit !== null)?.unit ?? null;
    return { value: items.map((item) => item.value), unit };
  }

  private readonly unitOfEnumeration = memoize(
    (id: number | undefined): Value => this.source.records.argumentsOf(id)[2] ?? null,
  );

  private kindOfQuantity(id: number, name: Value): string | undefined {
    const kind = QUANTITY_KINDS.get(this.source.records.typeOf(id));
    if (kind !== 'AREA' || !/^(Net|Gross)Volume$/.test(readName(name))) return kind;
    // Renga writes the volume of a slab as an area.
    const message = `The quantity ${readName(name)} is written as an area, and was read as a volume.`;
    this.source.warnings.add('REPAIRED', message);
    return 'VOLUME';
  }
}

/** The parts are degrees, minutes, seconds and millionths of a second. */
function compoundAngle(parts: Value[]): Reading {
  const degrees = [1, 60, 3600, 3600e6].reduce(
    (sum, perDegree, at) => sum + (numberOf(parts[at]) ?? 0) / perDegree,
    0,
  );
  return { value: toSi(degrees * DEGREE, siUnit('PLANEANGLE')), unit: 'rad' };
}

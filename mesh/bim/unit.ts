// Reads one unit: an SI unit with a prefix, one converted from another, or a product of several.
import { enumerationOf, idOf, idsOf, numberOf, type Value } from '../formats/ifc/values.js';
import { kindOfSiName, MONEY, symbolOf } from './measures.js';
import { compareText, readName, type Source } from './source.js';

/** A number in this unit is `number * factor + offset` in SI. */
export interface Unit {
  kind: string;
  factor: number;
  offset: number;
  symbol: string | null;
}

const POWERS_OF_TEN = new Map(
  Object.entries({
    ...{ EXA: 18, PETA: 15, TERA: 12, GIGA: 9, MEGA: 6, KILO: 3, HECTO: 2, DECA: 1 },
    ...{ DECI: -1, CENTI: -2, MILLI: -3, MICRO: -6, NANO: -9, PICO: -12, FEMTO: -15, ATTO: -18 },
  }),
);
export const ZERO_CELSIUS = 273.15;
export const DEGREE = Math.PI / 180;
const FAHRENHEIT = { factor: 1 / 1.8, offset: 459.67 / 1.8 };
/** A yard may be defined in feet, and those in inches, but no real chain is this long. */
const MAX_DEPTH = 16;
const MAX_SYMBOL_LENGTH = 255;

export function siUnit(kind: string): Unit {
  return { kind, factor: 1, offset: 0, symbol: symbolOf(kind) };
}

/**
 * Twelve digits drop the noise of scaling and of the exporter's own arithmetic, so that 2400 mm
 * equals 2.4. They still hold a map coordinate to a hundredth of a millimetre. Money and
 * plain numbers keep every digit.
 */
export function toSi(number: number, { kind, factor, offset, symbol }: Unit): number | null {
  const scaled = number * factor + offset;
  if (!Number.isFinite(scaled)) return null;
  const isExact = scaled === number && (symbol === null || kind === MONEY);
  return isExact || Number.isInteger(scaled) ? scaled : Number(scaled.toPrecision(12));
}

export class UnitReader {
  private readonly known = new Map<number, Unit | null>();

  constructor(private readonly source: Source) {}

  /** Returns null if the record is no unit, or its definition is damaged. */
  read(id: number | undefined, depth = 0): Unit | null {
    if (id === undefined || depth > MAX_DEPTH) return null;
    let unit = this.known.get(id);
    if (unit === undefined) {
      unit = this.define(id, depth + 1);
      if (unit && !isSound(unit)) unit = null;
      this.known.set(id, unit);
    }
    return unit;
  }

  kindOf(id: number): string {
    const { records } = this.source;
    if (records.is(id, 'IfcMonetaryUnit')) return MONEY;
    const [, type, , name] = records.argumentsOf(id);
    const kind = enumerationOf(type)?.replace(/UNIT$/, '') ?? '';
    return kind === 'USERDEFINED' ? (kindOfSiName(enumerationOf(name)) ?? kind) : kind;
  }

  private define(id: number, depth: number): Unit | null {
    const { records } = this.source;
    const values = records.argumentsOf(id);
    const unit = siUnit(this.kindOf(id));
    switch (records.typeOf(id)) {
      case 'IfcSIUnit':
        return prefixed(unit, values);
      case 'IfcConversionBasedUnit':
      case 'IfcConversionBasedUnitWithOffset':
        return this.converted(unit, values, depth);
      case 'IfcDerivedUnit':
        return this.derived(unit, values, depth);
      case 'IfcContextDependentUnit':
        return { ...unit, symbol: readName(values[2]) || null };
      case 'IfcMonetaryUnit':
        return { ...unit, symbol: enumerationOf(values[0]) ?? (readName(values[0]) || null) };
      default:
        return null;
    }
  }

  private converted(unit: Unit, [, , name, measure, shift]: Value[], depth: number): Unit | null {
    // Exporters disagree on which way the factor and the offset apply, and IFC2X3 has no offset.
    if (unit.symbol === 'K' && /fahrenheit/i.test(readName(name))) {
      return { ...unit, ...FAHRENHEIT };
    }
    const [size, baseUnit] = this.source.records.argumentsOf(idOf(measure));
    const base = this.read(idOf(baseUnit), depth);
    if (!base) return null;
    const written = (numberOf(size) ?? NaN) * base.factor;
    // Each exporter rounds the degree differently, and a right angle should be the same in all.
    const factor =
      unit.symbol === 'rad' && Math.abs(written / DEGREE - 1) < 1e-3 ? DEGREE : written;
    // The offset is what this unit reads at the zero of its base.
    const offset = base.offset - (numberOf(shift) ?? 0) * factor;
    return { ...unit, factor, offset, symbol: unit.symbol ?? base.symbol };
  }

  /** A temperature within a derived unit is a difference, so offsets play no part. */
  private derived(unit: Unit, [elements]: Value[], depth: number): Unit | null {
    const terms: { factor: number; text: string }[] = [];
    for (const element of idsOf(elements)) {
      const [baseUnit, power] = this.source.records.argumentsOf(element);
      const [base, exponent] = [this.read(idOf(baseUnit), depth), numberOf(power)];
      if (!base || exponent === undefined) return null;
      terms.push({ factor: base.factor ** exponent, text: raise(base.symbol ?? '1', exponent) });
    }
    terms.sort((a, b) => compareText(a.text, b.text));
    const factor = terms.reduce((product, term) => product * term.factor, 1);
    return {
      ...unit,
      factor,
      symbol: unit.symbol ?? (terms.map((it) => it.text).join('.') || null),
    };
  }
}

/** Units that are derived from one another can multiply the length of a symbol at each step. */
function isSound({ factor, symbol }: Unit): boolean {
  return factor > 0 && factor < Infinity && (symbol?.length ?? 0) <= MAX_SYMBOL_LENGTH;
}

function prefixed(unit: Unit, [, , prefix, base]: Value[]): Unit {
  const name = enumerationOf(base);
  // The prefix belongs to the metre, so MILLI with SQUARE_METRE is a square millimetre.
  const dimensions = name === 'SQUARE_METRE' ? 2 : name === 'CUBIC_METRE' ? 3 : 1;
  const power = (POWERS_OF_TEN.get(enumerationOf(prefix) ?? '') ?? 0) * dimensions;
  const factor = Number(`1e${name === 'GRAM' ? power - 3 : power}`);
  return { ...unit, factor, offset: name === 'DEGREE_CELSIUS' ? ZERO_CELSIUS : 0 };
}

/** Gives, for example, `m-4` for `m2` to the power of -2. */
function raise(symbol: string, exponent: number): string {
  const [, base, power] = /^([a-z]+)(\d?)$/i.exec(symbol) ?? ['', `(${symbol})`, ''];
  const total = Number(power || 1) * exponent;
  return total === 1 ? base : `${base}${total}`;
}

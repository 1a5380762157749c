// Finds the unit of each measure: its own, the project's, or a guess where the file declares none.
import { idOf, numberOf, Typed, type Value } from '../formats/ifc/values.js';
import { kindOfMeasure, MONEY } from './measures.js';
import { append, chooser, follow, memoize, type Source } from './source.js';
import { DEGREE, siUnit, type Unit, UnitReader, ZERO_CELSIUS } from './unit.js';

const UNITS_IN_CONTEXT = 8;
/** A number in this unit stays as it is written, and claims no unit. */
export const NO_UNIT: Unit = siUnit('');

export class ProjectUnits {
  private readonly reader: UnitReader;
  private readonly assigned = new Map<string, number[]>();

  constructor(private readonly source: Source) {
    this.reader = new UnitReader(source);
    // Tekla defines units that it does not assign, so only the project's list counts.
    const { records } = source;
    const projects = records.all('IfcProject');
    if (projects.length === 0) return;
    const project = chooser(source)(projects) as number;
    for (const list of follow(source, project, records.argumentsOf(project)[UNITS_IN_CONTEXT])) {
      for (const id of new Set(follow(source, list, records.argumentsOf(list)[0]))) {
        append(this.assigned, this.reader.kindOf(id), id);
      }
    }
  }

  /** Returns the unit of a kind of measure, unless the property gives its `own`. */
  of(kind: string | undefined, own?: Value): Unit {
    const id = idOf(own);
    if (id !== undefined) return this.read(id);
    return kind === undefined ? NO_UNIT : this.ofKind(kind);
  }

  private readonly ofKind = memoize((kind: string): Unit => {
    const units = (this.assigned.get(kind) ?? []).map((id) => this.read(id));
    // The list is a set, so the choice must not depend on its order.
    units.sort((a, b) => a.factor - b.factor || a.offset - b.offset);
    const [unit, last] = [units.at(0), units.at(-1)];
    if (unit?.factor !== last?.factor || unit?.offset !== last?.offset) {
      const message = `The project has several of ${kind}UNIT, so the smallest was used.`;
      this.source.warnings.add('GUESSED', message);
    }
    return unit ?? this.guess(kind);
  });

  private read(id: number): Unit {
    const unit = this.reader.read(id);
    if (unit) return unit;
    const message = `The unit #${id} is damaged, so its measures are as written, with no unit.`;
    this.source.warnings.add('ELEMENT_SKIPPED', message);
    return NO_UNIT;
  }

  private guess(kind: string): Unit {
    const unit = siUnit(kind);
    const assume = (what: string, change: Partial<Unit>): Unit => {
      const message = `The project has no ${kind}UNIT, so such measures were read ${what}.`;
      this.source.warnings.add('GUESSED', message);
      return { ...unit, ...change };
    };
    if (kind === MONEY) return NO_UNIT;
    if (kind === 'AREA' || kind === 'VOLUME') {
      // Renga declares millimetres alone, and writes mm2 and mm3.
      const length = this.ofKind('LENGTH');
      const [power, word] = kind === 'AREA' ? [2, 'square'] : [3, 'cube'];
      if (length === NO_UNIT) return NO_UNIT;
      if (length.factor === 1) return unit;
      return assume(`in the ${word} of its length unit`, { factor: length.factor ** power });
    }
    // SketchUp declares no angle unit, and writes degrees.
    if (kind === 'PLANEANGLE' && this.hasMeasure(kind, (angle) => Math.abs(angle) > 6.3)) {
      return assume('in degrees, since some exceed a full turn in radians', { factor: DEGREE });
    }
    if (unit.symbol === 'K' && this.hasMeasure(kind, (temperature) => temperature < 150)) {
      return assume('in °C, since some are too low for kelvins', { offset: ZERO_CELSIUS });
    }
    return unit;
  }

  /** Tells whether any property that relies on the project's unit of a kind passes a test. */
  private hasMeasure(kind: string, test: (number: number) => boolean): boolean {
    const { records } = this.source;
    const passes = (value: Value): boolean =>
      Array.isArray(value)
        ? value.some(passes)
        : value instanceof Typed &&
          kindOfMeasure(value.type) === kind &&
          test(numberOf(value) ?? NaN);
    return records.all('IfcSimpleProperty').some((id) => {
      const values = records.argumentsOf(id);
      return passes(values) && values.every((value) => idOf(value) === undefined);
    });
  }
}

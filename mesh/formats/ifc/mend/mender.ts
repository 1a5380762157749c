// What all the rewrites of one file share: its records, its faults and a limit on the work.
import { MeshError } from '../../../errors.js';
import type { ClassName, Records } from '../records.js';
import { enumerationOf, idOf, idsOf, numberOf, type Value } from '../values.js';

/** A few records can describe any number of points, so all that one file computes are counted. */
const MAX_POINTS = 5_000_000;
/** Reading a record takes about as long as computing this many points. */
export const POINTS_PER_RECORD = 20;
const MAX_NESTING = 32;
/** This argument of `IfcProject` lists the units. */
const UNITS = 8;

/** A record describes no shape. The message continues a sentence that begins with that record. */
export class Unmendable extends Error {}

export class Mender {
  private readonly faults = new Map<number, string>();
  private readonly inheritedFaults = new Map<number, string | undefined>();
  private points = 0;
  private nesting = 0;
  private radiansPerUnit?: number;

  constructor(readonly records: Records) {}

  get hasFaults(): boolean {
    return this.faults.size > 0;
  }

  /**
   * Calls `mend` for each record of a class. One that cannot be mended becomes a bare `blank`, of
   * which web-ifc builds nothing.
   */
  each(name: ClassName, blank: ClassName, mend: (id: number, values: Value[]) => void): void {
    const { records } = this;
    for (const id of records.all(name)) {
      try {
        mend(id, records.argumentsOf(id));
      } catch (error) {
        if (!(error instanceof Unmendable)) throw error;
        this.blame(id, error.message);
        records.replace(id, blank, [null, null]);
      }
    }
  }

  /** Has every element that depends on a record warned of its fault. An `heir` takes its place. */
  blame(id: number, fault: string, heir = id): void {
    const described = `the ${this.records.typeOf(id)} #${id} ${fault}`;
    this.faults.set(heir, this.damageOf(id) ?? described);
  }

  /** Describes the missing or circular record that one in the file depends on, if there is any. */
  damageOf(id: number): string | undefined {
    const { records } = this;
    const isAdded = records.step.positions.get(id) === undefined && records.typeOf(id) !== '';
    return isAdded ? undefined : records.step.damageOf(id);
  }

  /** Describes the record that could not be mended and that this one depends on, if there is any. */
  faultOf(root: number): string | undefined {
    const { faults, inheritedFaults: known, records } = this;
    const path: { id: number; rest: number[] }[] = [];
    const enter = (id: number): string | undefined => {
      if (faults.has(id) || known.has(id)) return faults.get(id) ?? known.get(id);
      known.set(id, undefined);
      path.push({ id, rest: idsOf(records.argumentsOf(id)) });
      return undefined;
    };
    let fault = this.hasFaults ? enter(root) : undefined;
    while (!fault && path.length > 0) {
      const next = path[path.length - 1].rest.pop();
      if (next === undefined) path.pop();
      else fault = enter(next);
    }
    for (const { id } of path) known.set(id, fault);
    return fault;
  }

  /** Call this before computing `points` more points. */
  spend(points: number): void {
    if ((this.points += points) <= MAX_POINTS) return;
    const limit = MAX_POINTS.toLocaleString('en-US');
    throw new MeshError(
      'LIMIT_EXCEEDED',
      `The IFC file's profiles, tapers, grids and cut instances need more points than the limit of ${limit}.`,
    );
  }

  /** Runs a step of a recursion over records, whose depth the file would otherwise decide. */
  nested<T>(read: () => T, points = POINTS_PER_RECORD): T {
    if (this.nesting >= MAX_NESTING) throw new Unmendable(`nests more than ${MAX_NESTING} deep`);
    this.spend(points);
    this.nesting++;
    try {
      return read();
    } finally {
      this.nesting--;
    }
  }

  /** Converts an angle from the project's unit. An absent angle is zero. */
  radians(angle: Value | undefined): number {
    this.radiansPerUnit ??= readAngleUnit(this.records);
    return (numberOf(angle) ?? 0) * this.radiansPerUnit;
  }
}

function readAngleUnit(records: Records): number {
  const assignment = idOf(records.argumentsOf(records.all('IfcProject')[0])[UNITS]);
  let unit = idsOf(records.argumentsOf(assignment)[0]).find(
    (id) => enumerationOf(records.argumentsOf(id)[1]) === 'PLANEANGLEUNIT',
  );
  let radians = 1;
  while (records.is(unit, 'IfcConversionBasedUnit')) {
    const [factor, base] = records.argumentsOf(idOf(records.argumentsOf(unit)[3]));
    radians *= numberOf(factor) ?? 1;
    unit = idOf(base);
  }
  return radians;
}

import { quote } from '../errors.js';
import type { Path } from './design.js';

export interface DesignFault {
  path: Path;
  /** Such as `meshes.0.polygons.2.1: Expected an index from 0 to 7, but found 9.` */
  message: string;
}

/** Past any real model, and small enough to square within a 32-bit float. */
export const LARGEST = 1e15;

const MOST_FAULTS = 20;

export type Range = readonly [least: number, most: number];
export const ANY: Range = [-LARGEST, LARGEST];
export const UNIT: Range = [0, 1];
export const NOT_NEGATIVE: Range = [0, LARGEST];
/** Its lower end is the least that a 32-bit float tells from zero with all its digits. */
export const POSITIVE: Range = [1e-30, LARGEST];

/** Collects the first few faults of a design, each with its place. Absent values pass every check. */
export class Faults {
  constructor(
    readonly all: DesignFault[] = [],
    private readonly path: Path = [],
  ) {}

  at(...steps: Path): Faults {
    return new Faults(this.all, [...this.path, ...steps]);
  }

  add(message: string, ...steps: Path): void {
    if (this.all.length === MOST_FAULTS) return;
    const path = [...this.path, ...steps];
    this.all.push({ path, message: `${path.join('.')}: ${message}.` });
  }

  number(value: number | undefined, range: Range, ...steps: Path): void {
    if (value === undefined || (value >= range[0] && value <= range[1])) return;
    this.add(`Expected ${describeRange(range, value)}, but found ${value}`, ...steps);
  }

  vector(parts: number[] | undefined, sizes: number[], range: Range, ...steps: Path): void {
    if (!parts) return;
    if (!sizes.includes(parts.length)) {
      return this.add(
        `Expected ${sizes.join(' or ')} numbers, but found ${parts.length}`,
        ...steps,
      );
    }
    for (let i = 0; i < parts.length; i++) {
      if (!(parts[i] >= range[0] && parts[i] <= range[1]))
        this.number(parts[i], range, ...steps, i);
    }
  }

  /** `what` names the `count` things that the indices choose from. */
  indices(indices: number[], count: number, what: string, ...steps: Path): void {
    for (let i = 0; i < indices.length; i++) {
      if (indices[i] >= 0 && indices[i] < count) continue;
      const expected = count > 0 ? `from 0 to ${count - 1}` : 'which is empty';
      this.add(`Expected an index into ${what}, ${expected}, but found ${indices[i]}`, ...steps, i);
    }
  }

  /** Adds a key to those that are taken. */
  claim(taken: Set<string>, key: string | undefined, what: string, ...steps: Path): void {
    if (key === undefined) return;
    if (taken.has(key)) this.add(`Another ${what} already has the key ${quote(key)}`, ...steps);
    taken.add(key);
  }

  known(keys: { has(key: string): boolean }, key: string, what: string, ...steps: Path): void {
    if (!keys.has(key)) this.add(`No ${what} has the key ${quote(key)}`, ...steps);
  }
}

function describeRange(range: Range, value: number): string {
  if (range === ANY || (range[1] === LARGEST && value > LARGEST)) return 'a size of at most 1e15';
  if (range === POSITIVE) return 'a number above 0';
  return range === NOT_NEGATIVE ? '0 or more' : `a number from ${range[0]} to ${range[1]}`;
}

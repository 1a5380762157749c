import { quote } from '../errors.js';
import type { Path } from './design.js';

export interface ValidationIssue {
  path: Path;
  /** An example is `meshes.0.polygons.2.1: Expected an index from 0 to 7, but found 9.` */
  message: string;
}

/** This is larger than any real model, and its square still fits in a 32-bit float. */
export const MAX_MAGNITUDE = 1e15;

const MAX_ISSUES = 20;

export type Range = readonly [min: number, max: number];
export const ANY: Range = [-MAX_MAGNITUDE, MAX_MAGNITUDE];
export const UNIT: Range = [0, 1];
export const NOT_NEGATIVE: Range = [0, MAX_MAGNITUDE];
/** The lower end is well above the point where a 32-bit float starts to lose precision. */
export const POSITIVE: Range = [1e-30, MAX_MAGNITUDE];

/**
 * Collects the first few validation issues of a design, each with its path. Absent values pass
 * every check.
 */
export class IssueCollector {
  constructor(
    readonly all: ValidationIssue[] = [],
    private readonly path: Path = [],
  ) {}

  at(...steps: Path): IssueCollector {
    return new IssueCollector(this.all, [...this.path, ...steps]);
  }

  add(message: string, ...steps: Path): void {
    if (this.all.length === MAX_ISSUES) return;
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

  /** Adds a key to `taken`, and reports it if it was already there. */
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
  if (range === ANY || (range[1] === MAX_MAGNITUDE && value > MAX_MAGNITUDE))
    return 'a size of at most 1e15';
  if (range === POSITIVE) return 'a number above 0';
  return range === NOT_NEGATIVE ? '0 or more' : `a number from ${range[0]} to ${range[1]}`;
}

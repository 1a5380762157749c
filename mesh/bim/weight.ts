// A small file can give one large set to many elements, so what they hold is weighed before it is listed.
import { checkLimit, type Limits } from '../checks/limits.js';

export interface Weight {
  /** Each item of a list or a table counts as one. */
  values: number;
  /** This is the size of the names and the text values, in UTF-8. */
  bytes: number;
}

export function sumWeights(parts: readonly Weight[]): Weight {
  const sum = { values: 0, bytes: 0 };
  for (const { values, bytes } of parts) {
    sum.values += values;
    sum.bytes += bytes;
  }
  return sum;
}

/** Weighs a value as JSON would hold it, apart from its numbers and punctuation. */
export function weigh(value: unknown): Weight {
  if (typeof value === 'string') return { values: 1, bytes: Buffer.byteLength(value) };
  if (typeof value !== 'object' || value === null) return { values: 1, bytes: 0 };
  const { values, bytes } = sumWeights(Object.values(value).map(weigh));
  return { values: Math.max(values, 1), bytes };
}

/** Adds up what the elements hold, and throws as soon as that passes a limit. */
export class Tally {
  private values = 0;
  private bytes = 0;

  constructor(private readonly limits: Limits) {}

  add({ values, bytes }: Weight): void {
    const subject = 'The part of the IFC file read so far';
    checkLimit(this.limits, 'propertyValues', (this.values += values), subject);
    checkLimit(this.limits, 'propertyBytes', (this.bytes += bytes), subject);
  }
}

import { malformed, type MeshError } from '../../errors.js';

export type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

/** Inflates or parses an array when it is called. Most of a file's arrays are never used. */
export type LazyArray = () => Numbers;

/** Ids are 64 bits wide, and are a `bigint` only where a number would round them. */
export type Value = number | bigint | string | Uint8Array | LazyArray;

/** One node of the tree that binary and ASCII files both hold. */
export class FbxRecord {
  readonly values: Value[] = [];
  readonly children: FbxRecord[] = [];

  constructor(
    readonly name: string,
    private readonly offset: number,
    /** Describes an offset for an error message, as `byte 120` or `line 7`. */
    private readonly placeOf: (offset: number) => string,
  ) {}

  child(name: string): FbxRecord | undefined {
    return this.children.find((child) => child.name === name);
  }

  all(name: string): FbxRecord[] {
    return this.children.filter((child) => child.name === name);
  }

  string(index = 0): string {
    const value = this.values[index];
    return typeof value === 'string' ? value : '';
  }

  /** Returns the array that the child of that name holds. */
  array(name: string): Numbers | undefined {
    const values = this.child(name)?.values;
    if (!values) return undefined;
    return typeof values[0] === 'function' ? values[0]() : Float64Array.from(values, Number);
  }

  error(message: string): MeshError {
    return malformed('FBX', this.placeOf(this.offset), message);
  }
}

export function narrowId(id: bigint): number | bigint {
  return Number.isSafeInteger(Number(id)) ? Number(id) : id;
}

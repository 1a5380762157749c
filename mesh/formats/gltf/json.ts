import type { WarningCode, Warnings } from '../../checks/warnings.js';
import { malformed, MeshError, quote } from '../../errors.js';

const NOTHING = Object.freeze({});

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Wraps an object in a glTF file. It checks each property as it is read, and knows its own path for
 * errors. Validating a file of 200,000 accessors against a schema would cost more than converting
 * it.
 */
export class Json {
  readonly value: Record<string, unknown>;

  constructor(
    value: unknown,
    private readonly parent?: Json,
    private readonly key = '',
    private readonly position?: number,
  ) {
    if (!isRecord(value))
      throw malformed('glTF', this.place, `expected an object but found ${show(value)}`);
    this.value = value;
  }

  /** Returns the object's path, such as `meshes[0].primitives[2]`. */
  get place(): string {
    if (!this.parent) return 'the top level';
    const own = this.position === undefined ? this.key : `${this.key}[${this.position}]`;
    return this.parent.parent ? `${this.parent.place}.${own}` : own;
  }

  has(key: string): boolean {
    const value = this.value[key];
    return value !== undefined && value !== null;
  }

  /** Returns the object under `key`, or an empty one if it is absent. */
  child(key: string): Json {
    return new Json(this.value[key] ?? NOTHING, this, key);
  }

  extension(name: string): Json | undefined {
    if (!this.has('extensions')) return undefined;
    const extensions = this.child('extensions');
    return extensions.has(name) ? extensions.child(name) : undefined;
  }

  list(key: string): unknown[] {
    const list = this.value[key] ?? [];
    if (!Array.isArray(list)) throw this.expected(key, 'a list');
    return list as unknown[];
  }

  children(key: string): Json[] {
    return this.list(key).map((_, i) => this.item(key, i));
  }

  item(key: string, index: number): Json {
    return new Json(this.list(key)[index], this, key, index);
  }

  /** Returns the property `key`, checked as an index into the list `listKey` of `owner`. */
  index(key: string, owner: Json, listKey: string): number {
    return this.checkIndex(this.value[key], key, owner, listKey);
  }

  indices(key: string, owner: Json, listKey: string): number[] {
    return this.list(key).map((index) => this.checkIndex(index, key, owner, listKey));
  }

  /** A name is never worth refusing a file for, so anything but text is empty. */
  text(key: string): string {
    const text = this.value[key];
    return typeof text === 'string' ? text : '';
  }

  number(key: string, usual?: number): number {
    const number = this.value[key] ?? usual;
    if (typeof number !== 'number' || !Number.isFinite(number))
      throw this.expected(key, 'a number');
    return number;
  }

  optionalNumber(key: string): number | undefined {
    return this.has(key) ? this.number(key) : undefined;
  }

  count(key: string, usual?: number): number {
    const count = this.number(key, usual);
    if (!Number.isInteger(count) || count < 0) throw this.expected(key, 'a whole number');
    return count;
  }

  numbers(key: string, length?: number): number[] | undefined {
    if (!this.has(key)) return undefined;
    const list = this.list(key);
    if (list.length !== (length ?? list.length) || !list.every(Number.isFinite)) {
      throw this.expected(key, `${length ?? 'a list of'} numbers`);
    }
    return list as number[];
  }

  extras(): Record<string, unknown> | undefined {
    const { extras } = this.value;
    return isRecord(extras) ? extras : undefined;
  }

  expected(key: string, expected: string): MeshError {
    return this.error(`expected ${expected} for ${quote(key)} but found ${show(this.value[key])}`);
  }

  error(fault: string): MeshError {
    return malformed('glTF', this.place, fault);
  }

  private checkIndex(index: unknown, key: string, owner: Json, listKey: string): number {
    const { length } = owner.list(listKey);
    if (typeof index === 'number' && Number.isInteger(index) && index >= 0 && index < length)
      return index;
    throw this.error(`${quote(key)} is ${show(index)}, but the file has ${length} ${listKey}`);
  }
}

/** Reads something that the geometry does not need, so that an error in it is only a warning. */
export function orWarn<T>(warnings: Warnings, code: WarningCode, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof MeshError) || error.code === 'LIMIT_EXCEEDED') throw error;
    warnings.add(code, `${error.message} What needs it was left out.`);
    return undefined;
  }
}

function show(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isRecord(value) ? 'an object' : String(value);
}

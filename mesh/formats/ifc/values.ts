// The values that a STEP record's arguments hold (ISO 10303-21, clauses 6 and 7).

export class Reference {
  constructor(readonly id: number) {}
}

/** An enumeration such as `.METRE.`, without its dots. The logicals are `T`, `F` and `U`. */
export class Enumeration {
  constructor(readonly name: string) {}
}

/** A value that names its type, such as `IFCLENGTHMEASURE(2.5)`. The type is in upper case. */
export class Typed {
  constructor(
    readonly type: string,
    readonly value: Value,
  ) {}
}

/** A number that is written without a point. The reader gives plain numbers for both kinds. */
export class Integer {
  constructor(readonly value: number) {}
}

/** Null stands for both `$` and `*`. */
export type Value = null | number | string | Reference | Enumeration | Typed | Integer | Value[];

export function textOf(value: Value | undefined): string | undefined {
  if (value instanceof Typed) return textOf(value.value);
  return typeof value === 'string' ? value : undefined;
}

export function numberOf(value: Value | undefined): number | undefined {
  if (value instanceof Typed || value instanceof Integer) return numberOf(value.value);
  return typeof value === 'number' ? value : undefined;
}

export function enumerationOf(value: Value | undefined): string | undefined {
  if (value instanceof Typed) return enumerationOf(value.value);
  return value instanceof Enumeration ? value.name : undefined;
}

export function listOf(value: Value | undefined): Value[] {
  if (value instanceof Typed) return listOf(value.value);
  return Array.isArray(value) ? value : [];
}

export function idOf(value: Value | undefined): number | undefined {
  return value instanceof Reference ? value.id : undefined;
}

/** Returns the id that a value refers to, or all the ids in a list. */
export function idsOf(value: Value | undefined): number[] {
  return value instanceof Reference ? [value.id] : collectIds(value, []);
}

function collectIds(value: Value | undefined, ids: number[]): number[] {
  for (const part of listOf(value)) {
    if (part instanceof Reference) ids.push(part.id);
    else collectIds(part, ids);
  }
  return ids;
}

export function formatValue(value: Value): string {
  if (value === null) return '$';
  if (typeof value === 'number') return formatReal(value);
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '$&$&')}'`;
  if (value instanceof Reference) return `#${value.id}`;
  if (value instanceof Enumeration) return `.${value.name}.`;
  if (value instanceof Integer) return String(Math.trunc(value.value));
  if (value instanceof Typed) return `${value.type}(${formatValue(value.value)})`;
  return `(${value.map(formatValue).join(',')})`;
}

function formatReal(value: number): string {
  if (!Number.isFinite(value)) return '$';
  const [digits, exponent] = String(value).split('e');
  return `${digits}${digits.includes('.') ? '' : '.'}${exponent ? `E${exponent}` : ''}`;
}

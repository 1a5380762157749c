import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import type { Element, Property } from './header.js';
import type { Values } from './values.js';

/** Where the values of a property go: into every `stride`th place of `target`, from `offset`. */
export interface Column {
  target: Float64Array | Float32Array;
  stride: number;
  offset: number;
}

/** The lists of a property, end to end. */
export class Lists<T extends Float32Array | Uint32Array = Float32Array | Uint32Array> {
  readonly values: Growable<T>;
  readonly starts: Uint32Array;

  constructor(Type: new (length: number) => T, rows: number) {
    this.values = new Growable(Type, rows * 4);
    this.starts = new Uint32Array(rows + 1);
  }
}

/** Refuses a count that the rest of the file could not hold, before anything is allocated. */
export function checkCount({ name, count, properties }: Element, values: Values): void {
  const share = properties.reduce(
    (sum, it) => sum + count / values.room(it.lengthType ?? it.type),
    0,
  );
  if (count > 0 && share > 1 + 1e-9) {
    throw values.fault(
      `the header declares ${count} of ${quote(name)}, but the rest of the file can hold at most ${Math.floor(count / share)}`,
    );
  }
}

const ROWS_AT_A_TIME = 1 << 14;

/** Reads every row. A property that has no place in `columns` or `lists` is stepped over. */
export function readElement(
  { count, properties }: Element,
  values: Values,
  columns: Map<Property, Column>,
  lists: Map<Property, Lists>,
  progress: (fraction: number) => void,
): void {
  const plan = properties.map((property) => ({
    type: property.type,
    lengthType: property.lengthType,
    column: columns.get(property),
    list: lists.get(property),
  }));
  const readRows = (first: number, end: number): void => {
    for (let row = first; row < end; row++) {
      for (let i = 0; i < plan.length; i++) {
        const { type, lengthType, column, list } = plan[i];
        if (!lengthType) {
          const value = values.next(type);
          if (column) column.target[row * column.stride + column.offset] = value;
          continue;
        }
        const length = values.next(lengthType);
        if (!Number.isInteger(length) || length < 0 || length > values.room(type)) {
          throw values.fault(
            `a list declares ${length} values, which the rest of the file cannot hold`,
          );
        }
        for (let item = 0; item < length; item++) {
          const value = values.next(type);
          if (type.kind !== 'float' && !Number.isInteger(value))
            throw values.fault(`expected a whole number but found ${value}`);
          list?.values.push(value);
        }
        if (list) list.starts[row + 1] = list.values.length;
      }
      values.endRow();
    }
  };
  for (let first = 0; first < count && plan.length > 0; first += ROWS_AT_A_TIME) {
    progress(values.done());
    readRows(first, Math.min(first + ROWS_AT_A_TIME, count));
  }
}

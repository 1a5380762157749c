import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import type { Element, NumberType, Property } from './header.js';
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

const ROWS_AT_A_TIME = 1 << 12;

/** Single numbers that follow one another in a row, and the list after them, if there is one. */
interface Step {
  types: NumberType[];
  columns: (Column | undefined)[];
  list?: { lengthType: NumberType; type: NumberType; target?: Lists };
}

/** Reads every row. A property that has no place in `columns` or `lists` is stepped over. */
export function readElement(
  { count, properties }: Element,
  values: Values,
  columns: Map<Property, Column>,
  lists: Map<Property, Lists>,
  progress: (fraction: number) => void,
): void {
  const steps: Step[] = [];
  for (const property of properties) {
    let step = steps.at(-1);
    if (!step || step.list) steps.push((step = { types: [], columns: [], list: undefined }));
    const { type, lengthType } = property;
    if (lengthType) step.list = { lengthType, type, target: lists.get(property) };
    else {
      step.types.push(type);
      step.columns.push(columns.get(property));
    }
  }
  const run = new Float64Array(properties.length);
  for (let first = 0; first < count && steps.length > 0; first += ROWS_AT_A_TIME) {
    progress(values.done());
    readRows(first, Math.min(first + ROWS_AT_A_TIME, count), steps, values, run);
  }
}

function readRows(
  first: number,
  end: number,
  steps: Step[],
  values: Values,
  run: Float64Array,
): void {
  const unread = new Growable(Uint32Array);
  for (let row = first; row < end; row++) {
    for (let i = 0; i < steps.length; i++) {
      const { types, columns, list } = steps[i];
      if (types.length > 0) values.readRun(types, run);
      for (let k = 0; k < columns.length; k++) {
        const column = columns[k];
        if (column) column.target[row * column.stride + column.offset] = run[k];
      }
      if (!list) continue;
      const { target } = list;
      values.readList(list.lengthType, list.type, target ? target.values : unread);
      if (target) target.starts[row + 1] = target.values.length;
      else unread.length = 0;
    }
  }
}

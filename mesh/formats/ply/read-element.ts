import { quote } from '../../errors.js';
import type { Element, NumberType, Property } from './header.js';
import { Lists, type Column, type Values } from './values.js';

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

const BATCH_ROWS = 1 << 7;

/** Reads a part of each row from `first` up to `end`: some single numbers, or one list. */
type Step = (first: number, end: number) => void;

/** Reads every row. A property that has no place in `columns` or `lists` is stepped over. */
export function readElement(
  { count, properties }: Element,
  values: Values,
  columns: Map<Property, Column>,
  lists: Map<Property, Lists>,
  progress: (fraction: number) => void,
): void {
  const steps: Step[] = [];
  let run: { types: NumberType[]; columns: (Column | undefined)[] } | undefined;
  for (const property of properties) {
    const { type, lengthType } = property;
    if (lengthType) {
      const list = { lengthType, type, startsRow: property === properties[0] };
      const target = lists.get(property) ?? new Lists(Uint32Array, count);
      const endsRow = property === properties.at(-1);
      steps.push((first, end) => values.readLists(list, target, first, end, endsRow));
      run = undefined;
      continue;
    }
    const own = (run ??= { types: [], columns: [] });
    if (own.types.push(type) === 1)
      steps.push((first, end) => values.readRows(own.types, own.columns, first, end, own === run));
    own.columns.push(columns.get(property));
  }

  for (let first = 0; first < count && steps.length > 0; first += BATCH_ROWS) {
    progress(values.done());
    const end = Math.min(first + BATCH_ROWS, count);
    if (steps.length === 1) steps[0](first, end);
    else for (let row = first; row < end; row++) for (const step of steps) step(row, row + 1);
  }
}

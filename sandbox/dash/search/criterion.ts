// Compiles Dash's search criteria into predicates, for every kind of search.
import { z } from 'zod';
import { read, unreadable } from '../errors.js';
import { equalTo, parsePattern, type Value, type ValueKind, type ValueTest } from './pattern.js';

export type Predicate<T> = (item: T) => boolean;

/** A column is something that items of one kind can be searched, sorted or counted by. */
export interface Column<T> {
  kind?: ValueKind;
  values(item: T): readonly Value[];
  /** Define this if the column is sorted by something other than its first value. */
  sortKey?(item: T): Value | undefined;
  /** Define this if the column matches more than its values, as an option also matches its text. */
  where?(test: ValueTest, includeDescendants: boolean): Predicate<T>;
  /** Define this if equality on the column is looser than matching the whole value. */
  equalityTests?(text: string): ValueTest[];
}

type Comparison =
  'FIELD_EQUALS' | 'FIELD_MATCHES' | 'FIELD_IS_EMPTY' | 'FIELD_IN' | 'FIELD_HAS_ANY_EQUAL';

/** Describes the part of the search language that one kind of search understands. */
export interface Dialect<T> {
  comparisons: readonly Comparison[];
  /** Resolves a request's `field`, and refuses one that this search does not have. */
  column(field: unknown, use: 'criterion' | 'sort' | 'aggregation'): Column<T>;
  /** Lists the criterion types that only this search has. */
  special?: Record<string, (criterion: unknown) => Predicate<T>>;
}

const node = z.looseObject({ type: z.string() });
const group = z.object({ criteria: z.array(z.unknown()) });
const oneValue = z.object({ value: z.string(), includeDescendants: z.boolean().nullish() });
const manyValues = z.object({ values: z.array(z.string()) });

export function compileCriterion<T>(criterion: unknown, dialect: Dialect<T>): Predicate<T> {
  const { type, ...keys } = read(node, criterion);
  const members = (): Predicate<T>[] =>
    read(group, keys).criteria.map((member) => compileCriterion(member, dialect));

  if (type === 'MATCH_ALL') return () => true;
  if (type === 'AND') return all(members());
  if (type === 'OR') return any(members());
  if (type === 'NOT') {
    const negated = compileCriterion(keys.criterion, dialect);
    return (item) => !negated(item);
  }
  if (dialect.special && Object.hasOwn(dialect.special, type)) return dialect.special[type](keys);

  const comparison = dialect.comparisons.find((known) => known === type);
  if (!comparison) throw unreadable(`this search has no criterion of type ${type}`);
  return compare(comparison, dialect.column(keys.field, 'criterion'), keys);
}

function compare<T>(comparison: Comparison, column: Column<T>, keys: unknown): Predicate<T> {
  const kind = column.kind ?? 'text';
  const where = (tests: ValueTest[], includeDescendants: boolean): Predicate<T> =>
    all(
      tests.map(
        (test) =>
          column.where?.(test, includeDescendants) ?? ((item) => column.values(item).some(test)),
      ),
    );
  const equals = (text: string, includeDescendants = true): Predicate<T> =>
    where(column.equalityTests?.(text) ?? [equalTo(text, kind)], includeDescendants);

  switch (comparison) {
    case 'FIELD_IS_EMPTY':
      return (item) => column.values(item).length === 0;
    case 'FIELD_EQUALS': {
      const { value, includeDescendants } = read(oneValue, keys);
      return equals(value, includeDescendants ?? true);
    }
    case 'FIELD_MATCHES':
      return where(parsePattern(read(oneValue, keys).value, kind), true);
    case 'FIELD_IN':
    case 'FIELD_HAS_ANY_EQUAL':
      return any(read(manyValues, keys).values.map((value) => equals(value)));
  }
}

function all<T>(predicates: Predicate<T>[]): Predicate<T> {
  return (item) => predicates.every((predicate) => predicate(item));
}

function any<T>(predicates: Predicate<T>[]): Predicate<T> {
  return (item) => predicates.some((predicate) => predicate(item));
}

/** Outside asset searches a `field` is a plain name, and only some names can be sorted by. */
export function namedColumns<T>(
  searchable: Record<string, Column<T>>,
  sortable: Record<string, Column<T>> = searchable,
): Dialect<T>['column'] {
  return (field, use) => {
    const columns = use === 'sort' ? sortable : searchable;
    if (typeof field === 'string' && Object.hasOwn(columns, field)) return columns[field];
    throw unreadable(`${JSON.stringify(field)} is not a ${use} field of this search`);
  };
}

/** Makes a column that holds one value or none. */
export function single<T>(
  value: (item: T) => Value | null | undefined,
  kind: ValueKind = 'text',
): Column<T> {
  return {
    kind,
    values(item) {
      const found = value(item);
      return found === null || found === undefined ? [] : [found];
    },
  };
}

import { parseTime } from '../../../platform/values/times.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { DashField } from '../fields/types.js';
import { exactlyOne, invalid, nonEmpty, type Path } from '../inputs.js';
import type { DashSession } from '../session.js';
import {
  and,
  between,
  contains,
  type Criterion,
  customField,
  equals,
  fixedField,
  inState,
  isEmpty,
  matchAll,
  matches,
  not,
  or,
  type Sort,
} from './criteria.js';
import type { DashAssetCriterionInput, DashAssetFieldInput, DashAssetOrder } from './inputs.js';

const kinds = [
  'and',
  'or',
  'not',
  'equals',
  'anyOf',
  'matches',
  'contains',
  'between',
  'isEmpty',
  'keywords',
  'states',
  'matchAll',
] as const;

export async function criterionOf(
  session: DashSession,
  input: DashAssetCriterionInput,
  above: Path,
): Promise<Criterion> {
  const [kind, test] = exactlyOne(input, kinds, above);
  const path = [...above, kind];
  const fieldIn = ({ field }: { field: DashAssetFieldInput }): Promise<Sort['field']> =>
    fieldOf(session, field, [...path, 'field']);
  const members = (list: DashAssetCriterionInput[]): Promise<Criterion[]> =>
    Promise.all(
      nonEmpty(list, path).map((member, index) => criterionOf(session, member, [...path, index])),
    );

  switch (kind) {
    case 'and':
      return and(...(await members(test)));
    case 'or':
      return or(await members(test));
    case 'not':
      return not(await criterionOf(session, test, path));
    case 'equals':
      return equals(await fieldIn(test), test.value, test.includeDescendants ?? undefined);
    case 'anyOf': {
      // Dash documents an OR of equalities, and does not document its FIELD_HAS_ANY_EQUAL.
      const field = await fieldIn(test);
      return or(nonEmpty(test.values, [...path, 'values']).map((value) => equals(field, value)));
    }
    case 'matches':
      return matches(await fieldIn(test), test.pattern);
    case 'contains':
      return contains(await fieldIn(test), test.text);
    case 'between':
      return rangeOf(await fieldIn(test), test, path);
    case 'isEmpty':
      return isEmpty(await fieldOf(session, test, path));
    case 'keywords':
      if (test.trim() === '') throw invalid(path, 'Expected at least one word.');
      return equals(fixedField('KEYWORDS'), test);
    case 'states':
      return or(nonEmpty(test, path).map(inState));
    case 'matchAll':
      if (!test) throw invalid(path, 'It can only be true.');
      return matchAll;
  }
}

export function sortsOf(session: DashSession, orderBy?: DashAssetOrder[] | null): Promise<Sort[]> {
  return Promise.all(
    (orderBy ?? []).map(async ({ field, direction }, index) => ({
      field: await fieldOf(session, field, ['orderBy', index, 'field']),
      order: direction ?? 'ASC',
    })),
  );
}

export async function fieldOf(
  session: DashSession,
  input: DashAssetFieldInput,
  path: Path,
): Promise<Sort['field']> {
  const [kind, name] = exactlyOne(input, ['fixed', 'custom'], path);
  if (kind === 'fixed') return fixedField(name);
  return customField((await fieldNamed(session, name, [...path, kind])).fieldId);
}

export async function fieldNamed(
  { fields }: DashSession,
  name: string,
  path: Path,
): Promise<Unbound<DashField>> {
  const field = await fields.named(name);
  if (field) return field;
  const names = (await fields.list()).map((known) => known.name).join(', ');
  throw invalid(path, `Dash has no field "${name}". It has: ${names}.`);
}

export function rangeOf(
  field: Sort['field'],
  range: { from?: string | null; to?: string | null },
  path: Path,
): Criterion {
  const [from, to] = (['from', 'to'] as const).map((end) => {
    const text = range[end];
    if (text == null) return undefined;
    const moment = parseTime(`${text}T00:00:00Z`) ? text : parseTime(text);
    if (moment) return moment;
    throw invalid([...path, end], 'Expected a day such as 2026-03-01, or an RFC 3339 time.');
  });
  if (from ?? to) return between(field, from, to);
  throw invalid(path, 'Give from, to or both.');
}

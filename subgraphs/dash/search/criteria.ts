// Builds the criteria and sorts of Dash's search language, in the form that goes over the wire.
import { z } from 'zod';
import { AssetLifecycle } from '../../../platform/index/items.js';

/** A field is an object in a search for assets, and a plain name in any other search. */
type SearchField =
  string | { type: 'FIELD'; fieldId: string } | { type: 'FIXED'; fieldName: string };

/** A saved search's criterion may be of any type, and is sent back as it came. */
export const savedCriterion = z.looseObject({ type: z.string() }).brand<'SavedCriterion'>();

export type Criterion =
  | { type: 'MATCH_ALL' }
  | { type: 'AND' | 'OR'; criteria: Criterion[] }
  | { type: 'NOT'; criterion: Criterion }
  | { type: 'FIELD_EQUALS'; field: SearchField; value: string; includeDescendants?: boolean }
  | { type: 'FIELD_IN'; field: string; values: readonly string[] }
  | { type: 'FIELD_IS_EMPTY'; field: SearchField }
  | { type: 'FIELD_MATCHES'; field: SearchField; value: string }
  | { type: 'ASSOCIATED_WITH_USER'; userId: string }
  | { type: 'APPLICABLE_FOR_ANY_ASSETS'; assetIds: string[] }
  | { type: 'HAS_TRANSFORMATION_OF_TYPE'; transformationType: string }
  | z.infer<typeof savedCriterion>;

export interface Sort {
  field: SearchField;
  order: 'ASC' | 'DESC';
}

export const matchAll: Criterion = { type: 'MATCH_ALL' };

export function fixedField(fieldName: string): SearchField {
  return { type: 'FIXED', fieldName };
}

export function customField(fieldId: string): SearchField {
  return { type: 'FIELD', fieldId };
}

export function and(...criteria: Criterion[]): Criterion {
  if (criteria.length === 0) return matchAll;
  return criteria.length === 1 ? criteria[0] : { type: 'AND', criteria };
}

export function or(criteria: Criterion[]): Criterion {
  return { type: 'OR', criteria };
}

export function not(criterion: Criterion): Criterion {
  return { type: 'NOT', criterion };
}

export function equals(field: SearchField, value: string, includeDescendants?: boolean): Criterion {
  return { type: 'FIELD_EQUALS', field, value, includeDescendants };
}

/** Dash does not accept this criterion in a search for assets. */
export function isIn(field: string, values: readonly string[]): Criterion {
  return { type: 'FIELD_IN', field, values };
}

export function isEmpty(field: SearchField): Criterion {
  return { type: 'FIELD_IS_EMPTY', field };
}

export function matches(field: SearchField, pattern: string): Criterion {
  return { type: 'FIELD_MATCHES', field, value: pattern };
}

/** Patterns look like Lucene's, so all that Lucene gives a meaning to is escaped. */
export function contains(field: SearchField, text: string): Criterion {
  return matches(field, `*${text.replace(/[+\-&|!(){}[\]^"~*?:\\/<>=\s]/g, '\\$&')}*`);
}

/** Both ends are included. */
export function between(field: SearchField, from?: string | null, to?: string | null): Criterion {
  return matches(field, `[${from ?? '*'} TO ${to ?? '*'}]`);
}

export function inState(state: string): Criterion {
  return equals(fixedField('LIFECYCLE_STATE'), state);
}

/** A search finds only live assets unless its criterion names the others. */
export function inAnyState(...criteria: Criterion[]): Criterion {
  return and(or(Object.values(AssetLifecycle).map(inState)), ...criteria);
}

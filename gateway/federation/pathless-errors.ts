// Schema stitching reports a subgraph's error only at a field that is null. An error that comes
// with complete data would be lost, or blamed on the wrong field, so it is carried around
// stitching.
import type { GraphQLError } from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import type { Result } from './results.js';

const aside = new WeakMap<Context, GraphQLError[]>();

export function setPathlessErrorsAside(result: Result, context: Context): Result {
  const { data, errors } = result;
  if (!data || !errors) return result;
  aside.set(context, [...(aside.get(context) ?? []), ...errors.filter(({ path }) => !path)]);
  const located = errors.filter(({ path }) => path);
  return located.length > 0 ? { data, errors: located } : { data };
}

export function withPathlessErrors(result: Result, context: Context): Result {
  const errors = [...(result.errors ?? []), ...(aside.get(context) ?? [])];
  aside.delete(context);
  return errors.length > 0 ? { ...result, errors } : result;
}

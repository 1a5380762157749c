// Defines the GraphQL results that engines and transports exchange, with functions for their errors
// and streams.
import { type ExecutionResult, GraphQLError } from 'graphql';
import { toApiError } from '../../platform/errors/to-api-error.js';
import type { Context } from '../../platform/graph/index.js';

export type Data = Record<string, unknown>;
export type Variables = Record<string, unknown>;
export type Result = ExecutionResult<Data>;
export type Path = readonly (string | number)[];

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null;
}

/**
 * Converts an error to what callers see: one of our codes, the request's id, and no internal
 * details.
 */
export function publicError(error: unknown, context: Context, path?: Path): GraphQLError {
  // Executors wrap what a resolver threw, and graphql-jit's wrapper cannot be recognised with
  // `instanceof`.
  const cause = (isData(error) && error.originalError) || error;
  const apiError = toApiError(cause, context.log);
  return new GraphQLError(apiError.message, {
    path,
    extensions: { ...apiError.extensions, requestId: context.request.id },
  });
}

export function atPath(
  { message, extensions }: GraphQLError,
  path: Path | undefined,
): GraphQLError {
  return new GraphQLError(message, { path, extensions });
}

/** Maps a stream of results. Unlike a generator, it can be ended while it waits for the next. */
export function mapStream<T, U>(
  source: AsyncIterable<T>,
  map: (value: T) => Promise<U>,
): AsyncIterableIterator<U> {
  const iterator = source[Symbol.asyncIterator]();
  const end = { done: true, value: undefined } as const;
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      const next = await iterator.next();
      return next.done ? end : { done: false, value: await map(next.value) };
    },
    async return() {
      iterator.return?.().catch(() => {});
      return end;
    },
  };
}

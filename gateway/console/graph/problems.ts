// Turns failed requests and `userErrors` into messages that the console can show.
import { CombinedGraphQLErrors, ServerError } from '@apollo/client';
import type { GraphQLFormattedError } from 'graphql';
import { plainWords, withPlainField } from './plain-words.js';

export interface Problem {
  /** Holds the gateway's `extensions.code`, if it was the gateway that answered. */
  code?: unknown;
  message: string;
  /** Tells whether the same request may soon work. */
  isRetryable?: boolean;
}

/** Describes an error in words for the user. */
export function problemOf(error: unknown): Problem {
  const [first] = graphqlErrorsOf(error);
  if (first) {
    const { message, extensions: { code, retryable } = {} } = first;
    return { code, message: plainWords(message), isRetryable: retryable === true };
  }
  if (ServerError.is(error)) {
    const { statusCode: status } = error;
    // A proxy answers with these statuses while the gateway behind it restarts.
    const isRetryable = status >= 502 && status <= 504;
    return { message: `The gateway answered with status ${status}.`, isRetryable };
  }
  // fetch throws a TypeError when there is no response at all.
  if (error instanceof TypeError)
    return { message: 'The gateway cannot be reached.', isRetryable: true };
  return { message: plainWords(error instanceof Error ? error.message : String(error)) };
}

function graphqlErrorsOf(error: unknown): readonly GraphQLFormattedError[] {
  if (CombinedGraphQLErrors.is(error)) return error.errors;
  return ServerError.is(error) ? errorsInBody(error.bodyText) : [];
}

/** A refused request has GraphQL errors as its body, unless a proxy refused it. */
export function errorsInBody(body: string): GraphQLFormattedError[] {
  try {
    return (JSON.parse(body) as { errors?: GraphQLFormattedError[] }).errors ?? [];
  } catch {
    return [];
  }
}

interface Payload {
  userErrors: { message: string }[];
}

/** Returns the payload of a successful mutation, or throws its `userErrors`. */
export function accepted<P extends Payload>(payload: P | null | undefined): P {
  if (!payload) throw new Error('The gateway gave no answer.');
  if (payload.userErrors.length === 0) return payload;
  throw new Error(payload.userErrors.map(({ message }) => withPlainField(message)).join(' '));
}

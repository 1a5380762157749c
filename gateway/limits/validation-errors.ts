// Keeps the errors of a hostile document few and cheap.
import {
  type ASTNode,
  GraphQLError,
  type GraphQLFormattedError,
  Kind,
  type SourceLocation,
  type ValidationRule,
  visit,
} from 'graphql';

export const validationOptions = { maxErrors: 20 };
const MAX_LOCATIONS = 20;

const locations = new WeakMap<ASTNode, SourceLocation>();

/**
 * graphql-js finds each node of an error by reading the document from its start, so one error about
 * thousands of nodes takes minutes. The lexer has noted the same lines and columns already.
 */
export const setLocationsAside: ValidationRule = (context) => {
  visit(context.getDocument(), {
    enter(node) {
      if (!node.loc || node.kind === Kind.DOCUMENT) return;
      const { line, column } = node.loc.startToken;
      locations.set(node, { line, column });
      Object.assign(node, { loc: undefined });
    },
  });
  return {};
};

/** Gives a validation error the locations that were set aside. */
export function withLocations(
  formatted: GraphQLFormattedError,
  error: unknown,
): GraphQLFormattedError {
  const nodes = error instanceof GraphQLError ? (error.nodes ?? []) : [];
  const found = nodes.slice(0, MAX_LOCATIONS).flatMap((node) => locations.get(node) ?? []);
  return found.length > 0 ? { ...formatted, locations: found } : formatted;
}

// Keeps what `@inaccessible` hides out of responses, although subgraphs return it and name it in
// their errors. See https://specs.apollo.dev/inaccessible/v0.2/
import {
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  GraphQLError,
  Kind,
  parse,
  visit,
} from 'graphql';
import { ApiError } from '../../platform/errors/errors.js';
import type { Engine, Operation } from './engine.js';
import { mapStream, type Result } from './results.js';
import { fieldsOf, keyOf } from './selected-fields.js';

/**
 * Makes the error for an enum value or an object type that the public schema lacks. The message
 * must not name it.
 */
export function unknownValueError(): ApiError {
  return new ApiError('SOURCE_BAD_RESPONSE', 'A subgraph gave a value that is not in the schema.');
}

/** Wraps an engine, so that its errors name nothing that is inaccessible. */
export function concealing(engine: Engine, supergraphSdl: string): Engine {
  if (!supergraphSdl.includes('@inaccessible')) return engine;
  const names = hiddenNames(parse(supergraphSdl, { noLocation: true }));
  const conceal = (result: Result, operation: Operation): Result =>
    result.errors
      ? { ...result, errors: result.errors.map((error) => concealed(error, operation, names)) }
      : result;
  return {
    execute: async (operation) => conceal(await engine.execute(operation), operation),
    async subscribe(operation) {
      const events = await engine.subscribe(operation);
      if (!(Symbol.asyncIterator in events)) return conceal(events, operation);
      return mapStream(events, async (event) => conceal(event, operation));
    },
  };
}

/**
 * Collects the inaccessible names. Fields and arguments are often common words, so they are listed
 * as `Parent.name`.
 */
function hiddenNames(supergraph: DocumentNode): Set<string> {
  const names = new Set<string>();
  visit(supergraph, {
    enter(node, _key, _parent, _path, ancestors) {
      if (!('directives' in node && 'name' in node && node.name)) return;
      if (!node.directives?.some(({ name }) => name.value === 'inaccessible')) return;
      const parent = ancestors.at(-1) as ASTNode;
      const isMember =
        node.kind === Kind.FIELD_DEFINITION || node.kind === Kind.INPUT_VALUE_DEFINITION;
      const prefix = isMember && 'name' in parent ? `${parent.name?.value}.` : '';
      names.add(prefix + node.name.value);
    },
  });
  return names;
}

function concealed(error: GraphQLError, operation: Operation, names: Set<string>): GraphQLError {
  const { path, extensions } = error;
  const asked = path?.slice(0, askedDepth(path, operation));
  // A field that was fetched only for a `@key` or a `@requires` may be hidden, and its value quoted.
  const message =
    asked?.length === path?.length
      ? error.message.replace(/\w+(\.\w+)*/g, (word) => (isHidden(word, names) ? '(hidden)' : word))
      : 'A subgraph could not give a field on which others depend.';
  return new GraphQLError(message, { path: asked?.length ? asked : undefined, extensions });
}

function isHidden(word: string, names: Set<string>): boolean {
  return word
    .split('.')
    .some((part, index, parts) => names.has(part) || names.has(`${part}.${parts[index + 1]}`));
}

/** Counts how many steps of a path lead through fields that the operation selects. */
function askedDepth(path: readonly (string | number)[], operation: Operation): number {
  let parents: Pick<FieldNode, 'selectionSet'>[] = [operation.definition];
  for (const [depth, step] of path.entries()) {
    if (typeof step === 'number') continue;
    const fields = parents.flatMap(({ selectionSet }) =>
      fieldsOf(operation.document, selectionSet),
    );
    parents = [...new Set(fields)].filter((field) => keyOf(field) === step);
    if (parents.length === 0) return depth;
  }
  return path.length;
}

import {
  type FieldNode,
  getOperationAST,
  type GraphQLError,
  parse,
  valueFromASTUntyped,
} from 'graphql';
import { atPath, type Data, type Result, type Variables } from './results.js';
import { fieldsOf, keyOf } from './selected-fields.js';

/**
 * Builds what a subgraph would have answered had each field that it was asked for failed with
 * `error`.
 */
export function failedFetch(error: GraphQLError, query: string, variables: Variables): Result {
  const document = parse(query, { noLocation: true });
  const data: Data = {};
  const errors: GraphQLError[] = [];
  const fail = (fields: FieldNode[], into: Data, path: (string | number)[]): Data => {
    for (const key of new Set(fields.map(keyOf))) {
      into[key] = null;
      errors.push(atPath(error, [...path, key]));
    }
    return into;
  };

  for (const field of fieldsOf(document, getOperationAST(document)?.selectionSet)) {
    const given = field.name.value === '_entities' && field.arguments?.[0].value;
    if (!given) {
      fail([field], data, []);
      continue;
    }
    const representations = valueFromASTUntyped(given, variables) as Data[];
    data[keyOf(field)] = representations.map((representation, index) => {
      const asked = fieldsOf(document, field.selectionSet, representation.__typename);
      // The entity's key fields are already known, and must not be set to null.
      const added = asked.filter(({ name }) => !Object.hasOwn(representation, name.value));
      // If no field can carry the error, because only the type was asked for or the concrete type
      // is not yet known, the entity carries it.
      if (added.length === 0) errors.push(atPath(error, [keyOf(field), index]));
      return fail(added, { ...representation }, [keyOf(field), index]);
    });
  }
  return { data, errors };
}

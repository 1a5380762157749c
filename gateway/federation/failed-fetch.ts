import {
  type DocumentNode,
  type FieldNode,
  getOperationAST,
  type GraphQLError,
  Kind,
  parse,
  type SelectionSetNode,
  valueFromASTUntyped,
} from 'graphql';
import { atPath, type Data, type Result, type Variables } from './results.js';

/** What a subgraph would have answered had each field that it was asked for failed with `error`. */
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
      // The key is known already, and must not be lost.
      const added = asked.filter(({ name }) => !Object.hasOwn(representation, name.value));
      return fail(added, { ...representation }, [keyOf(field), index]);
    });
  }
  return { data, errors };
}

function keyOf({ alias, name }: FieldNode): string {
  return (alias ?? name).value;
}

/** With `type`, only the fields of the fragments on that type. */
function fieldsOf(document: DocumentNode, set?: SelectionSetNode, type?: unknown): FieldNode[] {
  return (set?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FIELD)
      return selection.name.value === '__typename' ? [] : selection;
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT
        ? selection
        : document.definitions
            .filter((node) => node.kind === Kind.FRAGMENT_DEFINITION)
            .find(({ name }) => name.value === selection.name.value);
    const condition = fragment?.typeCondition?.name.value;
    if (type && condition && condition !== type) return [];
    return fieldsOf(document, fragment?.selectionSet, type);
  });
}

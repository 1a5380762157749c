// Reads and writes the directives in a subgraph's or a supergraph's SDL.
import {
  type ConstDirectiveNode,
  getOperationAST,
  Kind,
  parse,
  parseConstValue,
  type SelectionNode,
} from 'graphql';

export interface Annotated {
  readonly directives?: readonly ConstDirectiveNode[];
}

/** Returns the value of a directive's argument, if that is a string or an enum value. */
export function argumentOf(
  directive: ConstDirectiveNode | undefined,
  name: string,
): string | undefined {
  const value = directive?.arguments?.find((argument) => argument.name.value === name)?.value;
  return value?.kind === Kind.STRING || value?.kind === Kind.ENUM ? value.value : undefined;
}

/** Parses the selections in the `fields` of a `@key`, `@requires` or `@provides`. */
export function selectionsOf(fields: string): readonly SelectionNode[] {
  return getOperationAST(parse(`{${fields}\n}`))?.selectionSet.selections ?? [];
}

/**
 * Builds a `@join__field` from arguments given as GraphQL text, leaving out those with no value.
 */
export function joinField(literals: Record<string, string | undefined>): ConstDirectiveNode {
  return {
    kind: Kind.DIRECTIVE,
    name: { kind: Kind.NAME, value: 'join__field' },
    arguments: Object.entries(literals).flatMap(([value, literal]) =>
      literal
        ? { kind: Kind.ARGUMENT, name: { kind: Kind.NAME, value }, value: parseConstValue(literal) }
        : [],
    ),
  };
}

export function directivesOf({ directives = [] }: Annotated, name: string): ConstDirectiveNode[] {
  return directives.filter((directive) => directive.name.value === name);
}

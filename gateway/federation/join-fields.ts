// Corrects the `@join__field` directives, by which a supergraph says which subgraph resolves a
// field. See https://specs.apollo.dev/join/v0.3/#@field
import {
  type ConstDirectiveNode,
  type DocumentNode,
  type FieldDefinitionNode,
  type InterfaceTypeDefinitionNode,
  Kind,
  type ObjectTypeDefinitionNode,
  visit,
} from 'graphql';
import { argumentOf, directivesOf, joinField } from './directives.js';
import type { Declarations, DeclaredField } from './declarations.js';

type Owner = InterfaceTypeDefinitionNode | ObjectTypeDefinitionNode;

/**
 * Returns the supergraph, with each field's `@external`, `@requires` and `@provides` as they were
 * declared.
 */
export function withDeclaredJoins(
  supergraph: DocumentNode,
  subgraphs: ReadonlyMap<string, Declarations>,
): DocumentNode {
  const graphs = new Map<string | undefined, Declarations | undefined>();
  visit(supergraph, {
    EnumValueDefinition(value) {
      const name = argumentOf(directivesOf(value, 'join__graph').at(0), 'name');
      if (name) graphs.set(value.name.value, subgraphs.get(name));
    },
  });

  const correct = (type: Owner): Owner => ({
    ...type,
    fields: type.fields?.map((field) => {
      const declared = (graph?: string): DeclaredField | undefined =>
        graphs.get(graph)?.field(type.name.value, field.name.value);
      const kept = (field.directives ?? []).map((directive) =>
        withRequires(directive, declared(argumentOf(directive, 'graph'))?.requires),
      );
      return { ...field, directives: [...kept, ...missingJoins(type, field, declared)] };
    }),
  });
  return visit(supergraph, { InterfaceTypeDefinition: correct, ObjectTypeDefinition: correct });
}

/**
 * Restores the declared `@requires`, since the composer may have been given a rewritten one that
 * covers only one subgraph's types.
 */
function withRequires(directive: ConstDirectiveNode, value?: string): ConstDirectiveNode {
  if (directive.name.value !== 'join__field' || value === undefined) return directive;
  return visit(directive, {
    Argument: (argument) =>
      argument.name.value === 'requires'
        ? { ...argument, value: { kind: Kind.STRING, value } }
        : undefined,
  });
}

/**
 * Where every subgraph of an interface declares a field, the composer writes no `@join__field`, which
 * means that each can resolve it. That is wrong if an `@interfaceObject` has it as `@external`.
 */
function missingJoins(
  type: Owner,
  field: FieldDefinitionNode,
  declared: (graph?: string) => DeclaredField | undefined,
): ConstDirectiveNode[] {
  if (type.kind !== Kind.INTERFACE_TYPE_DEFINITION) return [];
  if (directivesOf(field, 'join__field').length > 0) return [];
  const graphs = new Set(directivesOf(type, 'join__type').map((join) => argumentOf(join, 'graph')));
  const joins = [...graphs].map((graph) => {
    const { isExternal, requires, provides } = declared(graph) ?? {};
    return joinField({
      graph,
      external: isExternal ? 'true' : undefined,
      requires: requires && JSON.stringify(requires),
      provides: provides && JSON.stringify(provides),
    });
  });
  return joins.some((join) => join.arguments?.length !== 1) ? joins : [];
}

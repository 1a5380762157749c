// Stitching fetches the fields of an `@interfaceObject` only for an object that it reached through
// the interface. So it is told that the subgraph has each implementation too, and each request is
// then put back into the subgraph's own terms.
import {
  type ConstDirectiveNode,
  type DocumentNode,
  type FieldDefinitionNode,
  type GraphQLSchema,
  type InterfaceTypeDefinitionNode,
  Kind,
  type ObjectTypeDefinitionNode,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { argumentOf, directivesOf, joinField, selectionsOf } from './directives.js';
import { isData, type Variables } from './results.js';

export class InterfaceObjects {
  readonly supergraph: DocumentNode;
  /** Maps each subgraph's implementations to the interface by which that subgraph knows them. */
  private readonly interfaces = new Map<string | undefined, Map<unknown, string>>();
  /** Holds the key of each interface object, by `GRAPH.Interface`. */
  private readonly keys = new Map<string, string | undefined>();

  constructor(supergraph: DocumentNode) {
    const interfaces = supergraph.definitions.filter(
      (node) => node.kind === Kind.INTERFACE_TYPE_DEFINITION,
    );
    this.supergraph = visit(supergraph, {
      ObjectTypeDefinition: (type) =>
        interfaces
          .filter(({ name }) => type.interfaces?.some((each) => each.name.value === name.value))
          .reduce((joined, interfaceType) => this.join(joined, interfaceType), type),
    });
  }

  /** Rewrites a request to a subgraph, putting the interface in place of each implementation. */
  translate(
    { name: graph, schema }: { name: string; schema: GraphQLSchema },
    document: DocumentNode,
    variables: Variables,
  ): [DocumentNode, Variables] {
    const names = this.interfaces.get(graph);
    if (!names) return [document, variables];
    const types = new TypeInfo(schema);
    const translated = visit(
      document,
      visitWithTypeInfo(types, {
        NamedType: (type) => ({
          ...type,
          name: { ...type.name, value: names.get(type.name.value) ?? type.name.value },
        }),
        SelectionSet: {
          // Stitching may leave out the key, by which it must then ask for the object's own type.
          leave: (set) => {
            const key = this.keys.get(`${graph}.${types.getParentType()?.name}`);
            return key && { ...set, selections: [...set.selections, ...selectionsOf(key)] };
          },
        },
      }),
    );
    const rename = (value: unknown): unknown =>
      isData(value) && names.has(value.__typename)
        ? { ...value, __typename: names.get(value.__typename) }
        : value;
    const entries = Object.entries(variables).map(
      ([name, value]) => [name, Array.isArray(value) ? value.map(rename) : value] as const,
    );
    return [translated, Object.fromEntries(entries)];
  }

  private join(
    type: ObjectTypeDefinitionNode,
    interfaceType: InterfaceTypeDefinitionNode,
  ): ObjectTypeDefinitionNode {
    const added = directivesOf(interfaceType, 'join__type').filter(isInterfaceObject);
    if (added.length === 0 || directivesOf(type, 'inaccessible').length > 0) return type;
    const graphs = added.map(graphOf);
    for (const [index, graph] of graphs.entries()) {
      this.keys.set(`${graph}.${interfaceType.name.value}`, argumentOf(added[index], 'key'));
      const names = this.interfaces.get(graph) ?? new Map<unknown, string>();
      this.interfaces.set(graph, names.set(type.name.value, interfaceType.name.value));
    }
    const fields = type.fields?.map((field) => {
      const inherited = interfaceType.fields?.find(({ name }) => name.value === field.name.value);
      const joins = inherited ? joinsOf(inherited, interfaceType) : [];
      const directives = [
        ...(field.directives ?? []).filter(({ name }) => name.value !== 'join__field'),
        ...joinsOf(field, type),
        ...joins.filter((join) => graphs.includes(graphOf(join))),
      ];
      return { ...field, directives };
    });
    return { ...type, fields, directives: [...(type.directives ?? []), ...added] };
  }
}

/** A field with no `@join__field` is in every subgraph of its type. */
function joinsOf(
  field: FieldDefinitionNode,
  type: InterfaceTypeDefinitionNode | ObjectTypeDefinitionNode,
): ConstDirectiveNode[] {
  const joins = directivesOf(field, 'join__field');
  if (joins.length > 0) return joins.filter(graphOf);
  const graphs = new Set(directivesOf(type, 'join__type').map(graphOf));
  return [...graphs].map((graph) => joinField({ graph }));
}

function graphOf(join: ConstDirectiveNode): string | undefined {
  return argumentOf(join, 'graph');
}

function isInterfaceObject(join: ConstDirectiveNode): boolean {
  return (join.arguments ?? []).some(
    ({ name, value }) =>
      name.value === 'isInterfaceObject' && value.kind === Kind.BOOLEAN && value.value,
  );
}

// Derives the operations to test from the schema, so that a new field is tested automatically.
import {
  getNamedType,
  getNullableType,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql';
import { publicSchemaOf, readSupergraph } from '../../gateway/federation/supergraph.js';
import { subgraphs, vendors } from '../../gateway/subgraphs.js';
import { scopesOf } from '../../platform/graph/scopes.js';
import { isEntity } from '../../platform/graph/subgraph.js';

export type Field = GraphQLField<unknown, unknown>;
type Input = GraphQLArgument | GraphQLInputField;

export const schema = publicSchemaOf(readSupergraph());

export const entities = subgraphs.flatMap((subgraph) =>
  Object.values(subgraph.declared.getTypeMap())
    .filter((type): type is GraphQLObjectType => isObjectType(type) && isEntity(type))
    .map(({ name }) => ({ subgraph, type: name })),
);
export const entityNames = [...new Set(entities.map(({ type }) => type))];

export const rootFields = (['query', 'mutation', 'subscription'] as const).flatMap((kind) => {
  const root = schema.getRootType(kind as never)!;
  return Object.values(root.getFields()).map((field) => {
    const declared = subgraphs.map((subgraph) => subgraph.declared.getRootType(kind as never));
    const { extensions } = declared.flatMap((type) => type?.getFields()[field.name] ?? [])[0];
    return { kind, field, name: field.name, scopes: scopesOf(extensions) as string[] };
  });
});
export type RootField = (typeof rootFields)[number];

export function isVendors(name: string) {
  return vendors.some(({ key }) => name.toLowerCase().startsWith(key));
}

export function operationOf({ kind, field }: RootField, selection = '{ __typename }') {
  const list = (items: string[]) => (items.length > 0 ? `(${items.join(' ')})` : '');
  const declared = field.args.map(({ name, type }) => `$${name}: ${type}`);
  const given = field.args.map(({ name }) => `${name}: $${name}`);
  const below = isLeafType(getNamedType(field.type)) ? '' : selection;
  return `${kind} ${list(declared)} { it: ${field.name}${list(given)} ${below} }`;
}

const scalars: Record<string, unknown> = {
  ID: '1',
  String: 'text',
  Int: 1,
  Float: 1,
  Boolean: true,
  ByteSize: 1,
  DateTime: '2030-01-01T00:00:00Z',
  LocalDate: '2030-01-01',
  JSON: {},
};

/** Makes up a value for each required input. */
export function requiredValuesOf(inputs: readonly Input[]): Record<string, unknown> {
  const needed = inputs.filter(({ type }) => isNonNullType(type));
  return Object.fromEntries(needed.map(({ name, type }) => [name, sampleOf(type)]));
}

function sampleOf(given: GraphQLInputType): unknown {
  const type = getNullableType(given);
  if (isListType(type)) return [sampleOf(type.ofType)];
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return requiredValuesOf(Object.values(type.getFields()));
  if (!(type.name in scalars)) throw new Error(`Give a sample of the scalar ${type.name}.`);
  return scalars[type.name];
}

/** The path to an argument or input field that can hold the id or name of something. */
export type Slot = Input[];

export function slotsIn(inputs: readonly Input[], above: Slot = []): Slot[] {
  return inputs.flatMap((input) => {
    const type = getNamedType(input.type);
    if (isInputObjectType(type)) {
      const isRecursive = above.some((step) => getNamedType(step.type) === type);
      return isRecursive ? [] : slotsIn(Object.values(type.getFields()), [...above, input]);
    }
    const isReference = type.name === 'ID' || /^(sources?|search)$|Ids?$/.test(input.name);
    return isReference ? [[...above, input]] : [];
  });
}

export function pathOf(slot: Slot) {
  return slot.map(({ name }) => name).join('.');
}

/** Returns `values` with `value` in the slot, and with the required fields along its path. */
export function withSlot(values: any, [step, ...rest]: Slot, value: unknown): any {
  const isList = isListType(getNullableType(step.type));
  const known = isList ? values[step.name]?.[0] : values[step.name];
  const inner = rest.length
    ? withSlot(known ?? sampleOf(getNamedType(step.type) as GraphQLInputType), rest, value)
    : value;
  return { ...values, [step.name]: isList ? [inner] : inner };
}

interface Walk {
  isWhole?: boolean;
  /** An argument of the type with this name is given `$filter`. */
  filter?: string;
  /** The file that a building is compared with. */
  earlierId?: string;
  /** The types on the way to this one. */
  above?: GraphQLNamedType[];
}

/**
 * Selects every field of a type, but only the id of each entity that it leads to. A walk
 * that asks this of each entity therefore follows every edge of the graph.
 */
export function selectionOf(type: GraphQLNamedType, options: Walk = {}): string {
  const { isWhole = false, above = [], ...rest } = options;
  if (isLeafType(type)) return '';
  if (isVendors(type.name) && !type.name.endsWith('Payload')) return '{ __typename }';
  if (type.name === 'Node' || (!isWhole && entityNames.includes(type.name))) return '{ id }';
  if (above.includes(type)) return '{ __typename }';
  if (!isObjectType(type)) throw new Error(`Say how to select from ${type.name}.`);
  const fields = Object.values(type.getFields()).map((field) => {
    const below = selectionOf(getNamedType(field.type), { ...rest, above: [...above, type] });
    return `${field.name}${argumentsOf(type.name, field, rest)} ${below}`;
  });
  return `{ ${fields.join(' ')} }`;
}

function argumentsOf(parent: string, { name, args }: Field, { filter, earlierId }: Walk): string {
  const given = args.flatMap((arg) => {
    const type = getNamedType(arg.type);
    if (arg.name === 'first') return 'first: 250';
    if (type.name === filter) return 'filter: $filter';
    if (/^(Catalog|Issue)Filter$/.test(type.name)) return [];
    if (parent === 'BimModel' && arg.name === 'fileId') return `fileId: "${earlierId}"`;
    if (parent === 'BimModel' && arg.name === 'featureId') return 'featureId: 1';
    // A building's other arguments name only its own elements.
    if (parent === 'BimModel' && !isNonNullType(arg.type)) return [];
    if (type.name === 'FacetField') return 'by: [VENDOR KIND EXTENSION PROJECT METADATA]';
    if (isEnumType(type) && isNonNullType(arg.type)) {
      return `${arg.name}: ${(type.getValue('GLB') ?? type.getValues()[0]).name}`;
    }
    if (!isNonNullType(arg.type) && slotsIn([arg]).length === 0) return [];
    throw new Error(`Say how to try ${parent}.${name}(${arg.name}:).`);
  });
  return given.length > 0 ? `(${given.join(' ')})` : '';
}

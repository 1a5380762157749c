// Wraps a schema's resolvers so that they report to the meter of the answer that they are building.
import {
  defaultFieldResolver,
  type FieldNode,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isInterfaceType,
  isIntrospectionType,
  isLeafType,
  isListType,
  isObjectType,
  Kind,
} from 'graphql';
import {
  type Context,
  DEFAULT_PAGE_SIZE,
  type TwoWayPageArgs,
} from '../../platform/graph/index.js';
import {
  type AnswerMeter,
  ERROR_WEIGHT,
  ITEM_WEIGHT,
  meterOf,
  never,
  OBJECT_WEIGHT,
  RESOLVER_WEIGHT,
  SLICE_FIELDS,
  type Stage,
} from './answer-meter.js';

type Field = GraphQLField<unknown, Context, TwoWayPageArgs>;
type Resolver = GraphQLFieldResolver<unknown, Context, TwoWayPageArgs>;

/**
 * A schema is a subgraph over our own stores, a subgraph over a vendor, or all of them stitched
 * together.
 */
type SchemaKind = 'own' | 'vendor' | 'stitched';

const done = new WeakSet<GraphQLSchema>();
const computedFields = new WeakSet<Field>();
const weights = new WeakMap<readonly FieldNode[], number>();

/**
 * Wraps the resolvers in place, once for each schema. Only a list multiplies fields, so plain
 * fields are counted with their list.
 */
export function metered(schema: GraphQLSchema, kind: SchemaKind): GraphQLSchema {
  if (done.has(schema)) return schema;
  done.add(schema);
  const stage = kind === 'stitched' ? 'merged' : 'resolved';
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    for (const field of Object.values<Field>(type.getFields())) {
      const isList = isListType(getNullableType(field.type));
      if (field.resolve && stage === 'resolved') computedFields.add(field);
      if (!isList && !computedFields.has(field)) continue;
      // Loading a vendor's pages in slices would split one batched call to it into several.
      const isPaged = kind === 'own' && field.args.some(({ name }) => name === 'first');
      field.resolve = reporting(field, { isList, isPaged, stage });
    }
  }
  return schema;
}

function reporting(
  field: Field,
  { isList, isPaged, stage }: { isList: boolean; isPaged: boolean; stage: Stage },
): Resolver {
  const resolve = field.resolve ?? defaultFieldResolver;
  const counted = (value: unknown, meter: AnswerMeter, info: GraphQLResolveInfo): unknown => {
    if (typeof value === 'string') meter.count(0, value.length);
    if (!isList || !Array.isArray(value)) return value;
    const weight = weightOfList(value, info);
    // An item may fail while it waits for its turn, before the executor has attached a handler to
    // it.
    for (const item of value) {
      if (isThenable(item)) item.then(undefined, () => meter.count(ERROR_WEIGHT, 0, stage));
    }
    meter.count(weight, 0, stage);
    if (meter.isStopped) return never();
    const isDivisible = weight > SLICE_FIELDS && !isLeafType(getNamedType(field.type));
    if (isDivisible)
      return value.map((item: unknown) => inItsTurn(item, weight / value.length, meter));
    return inItsTurn(value, weight, meter);
  };
  const failed = (error: unknown, meter: AnswerMeter): Promise<never> => {
    meter.count(ERROR_WEIGHT, 0, stage);
    if (meter.isStopped) return never();
    throw error;
  };

  return (source, args, context, info) => {
    const meter = meterOf(context);
    if (!meter) return resolve(source, args, context, info);
    if (meter.isStopped) return never();
    try {
      const value = isPaged
        ? meter.loadPage(args.last ?? args.first ?? DEFAULT_PAGE_SIZE, () =>
            resolve(source, args, context, info),
          )
        : resolve(source, args, context, info);
      if (!isThenable(value)) return counted(value, meter, info);
      return value.then(
        (resolved) => counted(resolved, meter, info),
        (error) => failed(error, meter),
      );
    } catch (error) {
      return failed(error, meter);
    }
  };
}

function inItsTurn(value: unknown, fields: number, meter: AnswerMeter): unknown {
  return meter.throttle(fields)?.then(() => (meter.isStopped ? never() : value)) ?? value;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === 'function';
}

function weightOfList(items: readonly unknown[], info: GraphQLResolveInfo): number {
  const type = getNamedType(info.returnType);
  let count = items.length;
  if (Array.isArray(items[0]))
    for (const row of items) count += (row as unknown[] | null)?.length ?? 0;
  if (isLeafType(type)) return count * ITEM_WEIGHT;
  const weight = weights.get(info.fieldNodes) ?? fieldsUnder(type, info.fieldNodes, info);
  weights.set(info.fieldNodes, weight);
  return count * (OBJECT_WEIGHT + weight);
}

/**
 * Counts the fields that the nodes select, down to the next lists. Those of every possible type
 * count.
 */
function fieldsUnder(
  type: GraphQLNamedType,
  nodes: readonly FieldNode[],
  info: GraphQLResolveInfo,
): number {
  const selected = new Map<string, { parent?: GraphQLNamedType; nodes: FieldNode[] }>();
  const collect = (
    parent: GraphQLNamedType | undefined,
    { selectionSet }: Pick<FieldNode, 'selectionSet'>,
  ): void => {
    for (const selection of selectionSet?.selections ?? []) {
      if (selection.kind === Kind.FIELD) {
        const key = (selection.alias ?? selection.name).value;
        selected.set(key, { parent, nodes: [...(selected.get(key)?.nodes ?? []), selection] });
        continue;
      }
      const fragment =
        selection.kind === Kind.INLINE_FRAGMENT ? selection : info.fragments[selection.name.value];
      const condition = fragment.typeCondition?.name.value;
      collect(condition ? (info.schema.getType(condition) ?? undefined) : parent, fragment);
    }
  };
  for (const node of nodes) collect(type, node);

  let fields = selected.size;
  for (const { parent, nodes: sameKey } of selected.values()) {
    if (!isObjectType(parent) && !isInterfaceType(parent)) continue;
    const field = parent.getFields()[sameKey[0].name.value] as Field | undefined;
    if (!field) continue;
    if (computedFields.has(field)) fields += RESOLVER_WEIGHT - 1;
    if (!isListType(getNullableType(field.type))) {
      fields += fieldsUnder(getNamedType(field.type), sameKey, info);
    }
  }
  return fields;
}

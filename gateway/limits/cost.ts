import {
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isCompositeType,
  isListType,
  isUnionType,
  Kind,
  type SelectionSetNode,
  type ValueNode,
  valueFromASTUntyped,
} from 'graphql';
import { DEFAULT_PAGE_SIZE } from '../../platform/graph/index.js';
import type { Operation } from '../federation/engine.js';
import { isData, type Variables } from '../federation/results.js';

/** An object in the answer costs 1. */
const VENDOR_CALL_COST = 5;
const MUTATION_COST = 100;
/** What a list that is not paged is taken to hold. */
const UNPAGED_LENGTH = 3;

export type CallsVendor = (type: string, field: string) => boolean;

interface Step {
  key: string;
  /** For resolving it once, whatever it holds. */
  callCost: number;
  isObject: boolean;
  isList: boolean;
  /** For a connection, the size of its page; for a list, its length. */
  sizeOf?: (variables: Variables) => number;
  steps: Step[];
}

/** What one operation costs: at most, before it runs, and in fact, by what it returned. */
export class OperationCost {
  private readonly steps: Step[];
  private readonly fragments = new Map<string, FragmentDefinitionNode>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly callsVendor: CallsVendor,
    { document, definition }: Operation,
  ) {
    for (const node of document.definitions) {
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.fragments.set(node.name.value, node);
    }
    this.steps = this.stepsOf(schema.getRootType(definition.operation), definition.selectionSet);
  }

  requested(variables: Variables): number {
    return 1 + mostOf(this.steps, variables);
  }

  actual(data: unknown): number {
    return 1 + spentOn(this.steps, data);
  }

  private stepsOf(type: GraphQLNamedType | null | undefined, set?: SelectionSetNode): Step[] {
    if (!isCompositeType(type) || !set) return [];
    return set.selections.flatMap((selection) => {
      if (selection.kind === Kind.FIELD) {
        const field = isUnionType(type) ? undefined : type.getFields()[selection.name.value];
        return field ? this.stepOf(type, field, selection) : [];
      }
      const fragment =
        selection.kind === Kind.INLINE_FRAGMENT
          ? selection
          : this.fragments.get(selection.name.value);
      const condition = fragment?.typeCondition;
      return this.stepsOf(
        condition ? this.schema.getType(condition.name.value) : type,
        fragment?.selectionSet,
      );
    });
  }

  private stepOf(
    parent: GraphQLNamedType,
    field: GraphQLField<unknown, unknown>,
    node: FieldNode,
  ): Step | [] {
    const type = getNamedType(field.type);
    let callCost = parent === this.schema.getMutationType() ? MUTATION_COST : 0;
    if (!callCost && this.callsVendor(parent.name, field.name)) callCost = VENDOR_CALL_COST;
    if (!callCost && !isCompositeType(type)) return [];
    return {
      key: (node.alias ?? node.name).value,
      callCost,
      isObject: isCompositeType(type),
      isList: isListType(getNullableType(field.type)),
      sizeOf: sizerOf(field, node),
      steps: this.stepsOf(type, node.selectionSet),
    };
  }
}

function sizerOf({ args }: GraphQLField<unknown, unknown>, node: FieldNode): Step['sizeOf'] {
  const sizing = args.filter(({ name }) =>
    ['first', 'last', 'ids', 'representations'].includes(name),
  );
  if (sizing.length === 0) return undefined;
  const given = sizing.flatMap(
    ({ name }): ValueNode | [] =>
      node.arguments?.find((arg) => arg.name.value === name)?.value ?? [],
  );
  const fallback = Number(sizing[0].defaultValue ?? DEFAULT_PAGE_SIZE);
  return (variables) => {
    const value = given
      .map((each) => valueFromASTUntyped(each, variables))
      .find((each) => each != null);
    const size = Array.isArray(value) ? value.length : typeof value === 'number' ? value : fallback;
    // Our own fields refuse a page of over 250, but those of a team's subgraph may not.
    return Math.max(size, 0);
  };
}

function mostOf(steps: Step[], variables: Variables, pageSize?: number): number {
  let total = 0;
  for (const { callCost, isObject, isList, sizeOf, steps: inner } of steps) {
    const size = sizeOf?.(variables);
    const count = isList ? (size ?? pageSize ?? UNPAGED_LENGTH) : 1;
    total +=
      callCost + (isObject ? count * (1 + mostOf(inner, variables, isList ? undefined : size)) : 0);
  }
  return total;
}

function spentOn(steps: Step[], data: unknown): number {
  if (!isData(data)) return 0;
  let total = 0;
  for (const { key, callCost, isObject, steps: inner } of steps) {
    const value = data[key];
    if (value == null) continue;
    total += callCost;
    if (!isObject) continue;
    if (!Array.isArray(value)) total += 1 + spentOn(inner, value);
    else for (const item of value) total += 1 + spentOn(inner, item);
  }
  return total;
}

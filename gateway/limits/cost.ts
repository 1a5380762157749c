// Prices operations in points, which `limits.cost` and `limits.costPerMinute` bound.
import {
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isCompositeType,
  isIntrospectionType,
  isListType,
  isUnionType,
  Kind,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  type ValueNode,
  valueFromASTUntyped,
} from 'graphql';
import { DEFAULT_PAGE_SIZE } from '../../platform/graph/index.js';
import type { Operation } from '../federation/engine.js';
import { isData, type Variables } from '../federation/results.js';
import { InputCost } from './input-cost.js';
import { countIntrospection } from './introspection.js';

/** An object in the answer costs 1 for each ten of its plain fields, and at least 1. */
export const FIELDS_PER_POINT = 10;
const MUTATION_COST = 100;
/** A list that is not paged is assumed to hold this many items. */
const UNPAGED_LENGTH = 3;

/** Returns the cost of resolving a field once, whatever it returns. */
export type FieldCost = (type: string, field: string) => number;

export interface Step {
  key: string;
  field: GraphQLField<unknown, unknown>;
  node: FieldNode;
  /** This is the cost of resolving the field once, whatever it returns. */
  callCost: number;
  /** This is the cost of each object that the field returns, and 0 for a plain field. */
  objectCost: number;
  isList: boolean;
  /** Returns a connection's page size, or a list's length. */
  sizeOf?: (variables: Variables) => number;
  steps: Step[];
}

export interface Price {
  /** This is what the operation would cost if every page were full. */
  requested: number;
  /** Counts how many fields its `__schema` and `__type` will give. */
  introspected: number;
  actual(data: unknown): number;
}

/** Returns the cost of resolving a field once, with the input that it is given. */
type CallCost = (step: Step) => number;

/**
 * Prices one operation: its maximum cost before it runs, and its actual cost from what it returned.
 */
export class OperationCost {
  private readonly steps: Step[];
  private readonly introspection: Step[];
  private readonly fragments = new Map<string, FragmentDefinitionNode>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly fieldCost: FieldCost,
    { document, definition }: Pick<Operation, 'document' | 'definition'>,
  ) {
    for (const node of document.definitions) {
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.fragments.set(node.name.value, node);
    }
    const all = this.stepsOf(schema.getRootType(definition.operation), definition.selectionSet);
    this.introspection = all.filter(isIntrospection);
    this.steps = all.filter((step) => !isIntrospection(step));
  }

  /** Introspection is counted exactly, but no further than `maxIntrospected` fields. */
  priceOf(variables: Variables, maxIntrospected: () => number): Price {
    const { schema, steps, introspection } = this;
    const inputs = new InputCost(variables);
    const callCostOf: CallCost = ({ callCost, node }) => callCost + inputs.of(node);
    const max = introspection.length > 0 ? maxIntrospected() : 0;
    const { objects, fields } = countIntrospection(schema, introspection, variables, max);
    return {
      requested: 1 + objects + maxCostOf(steps, variables, callCostOf),
      introspected: fields,
      actual: (data) => 1 + objects + actualCostOf(steps, data, callCostOf),
    };
  }

  private stepsOf(type: GraphQLNamedType | null | undefined, set?: SelectionSetNode): Step[] {
    if (!isCompositeType(type) || !set) return [];
    return set.selections.flatMap((selection) => {
      if (selection.kind === Kind.FIELD) {
        const name = selection.name.value;
        const field =
          metaFields.find((meta) => meta.name === name) ??
          (isUnionType(type) ? undefined : type.getFields()[name]);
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
  ): Step {
    const type = getNamedType(field.type);
    let callCost = 0;
    if (!metaFields.includes(field) && !isIntrospectionType(parent)) {
      if (parent === this.schema.getMutationType()) callCost = MUTATION_COST;
      else callCost = this.fieldCost(parent.name, field.name);
    }
    const steps = this.stepsOf(type, node.selectionSet);
    const plain = new Set(steps.filter(({ objectCost }) => !objectCost).map(({ key }) => key));
    return {
      key: (node.alias ?? node.name).value,
      field,
      node,
      callCost,
      objectCost: isCompositeType(type) ? Math.ceil((plain.size || 1) / FIELDS_PER_POINT) : 0,
      isList: isListType(getNullableType(field.type)),
      sizeOf: sizerOf(field, node),
      steps,
    };
  }
}

const metaFields = [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef];

function isIntrospection({ field }: Step): boolean {
  return field === SchemaMetaFieldDef || field === TypeMetaFieldDef;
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
    const sizes = given.flatMap((each) => {
      const value = valueFromASTUntyped(each, variables);
      return Array.isArray(value) ? value.length : typeof value === 'number' ? value : [];
    });
    // Our own fields refuse a page of over 250, but those of a team's subgraph may not.
    return sizes.length > 0 ? Math.max(...sizes, 0) : fallback;
  };
}

function maxCostOf(
  steps: Step[],
  variables: Variables,
  callCostOf: CallCost,
  pageSize?: number,
): number {
  let total = 0;
  for (const step of steps) {
    total += callCostOf(step);
    if (!step.objectCost) continue;
    const size = step.sizeOf?.(variables);
    const count = step.isList ? (size ?? pageSize ?? UNPAGED_LENGTH) : 1;
    const inner = maxCostOf(step.steps, variables, callCostOf, step.isList ? undefined : size);
    total += count * (step.objectCost + inner);
  }
  return total;
}

function actualCostOf(steps: Step[], data: unknown, callCostOf: CallCost): number {
  if (!isData(data)) return 0;
  let total = 0;
  for (const step of steps) {
    const value = data[step.key];
    // A failed mutation is still charged, since it was attempted and is in the audit log.
    if (value === undefined || (value === null && step.callCost !== MUTATION_COST)) continue;
    total += callCostOf(step);
    if (!step.objectCost || value === null) continue;
    for (const item of Array.isArray(value) ? value : [value]) {
      total += step.objectCost + actualCostOf(step.steps, item, callCostOf);
    }
  }
  return total;
}

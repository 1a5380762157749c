import type { PlanNode, QueryPlanner } from '@graphql-hive/router-query-planner';
import {
  type DocumentNode,
  executeSync,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLAbstractType,
  type GraphQLSchema,
  isAbstractType,
  isInterfaceType,
  Kind,
  type OperationDefinitionNode,
  print,
  type SelectionNode,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { collectFields } from 'graphql/execution/collectFields.js';
import { LRUCache } from 'lru-cache';
import type { Operation } from './engine.js';
import { ResponseShape } from './response-shape.js';
import type { Data, Variables } from './results.js';

const introspectionFields = ['__schema', '__type'];
const typeName: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: '__typename' } };

/** Caches what is computed once for an operation's text: its plan and the shape of its response. */
export class PlannedOperation {
  private readonly document: DocumentNode;
  private readonly definition: OperationDefinitionNode;
  private readonly fragments: Record<string, FragmentDefinitionNode> = {};
  private readonly conditionNames = new Set<string>();
  private readonly shapes = new LRUCache<string, ResponseShape>({ max: 8 });
  private mayIntrospect = false;
  private planned?: Promise<PlanNode | undefined>;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly planner: QueryPlanner,
    private readonly usesProvides: boolean,
    { document, definition }: Operation,
  ) {
    this.document = document;
    this.definition = definition;
    visit(document, {
      FragmentDefinition: (fragment) => void (this.fragments[fragment.name.value] = fragment),
      Field: ({ name }) => void (this.mayIntrospect ||= introspectionFields.includes(name.value)),
      Directive: ({ arguments: args = [] }) => {
        for (const { value } of args) {
          if (value.kind === Kind.VARIABLE) this.conditionNames.add(value.name.value);
        }
      },
    });
  }

  shapeFor(variables: Variables): ResponseShape {
    const conditions = [...this.conditionNames].map((name) => [name, variables[name]] as const);
    const key = conditions.map(([, value]) => Number(value)).join('');
    const shape = this.shapes.get(key) ?? this.shapeOf(Object.fromEntries(conditions));
    this.shapes.set(key, shape);
    return shape;
  }

  /** Returns the plan, or undefined if the operation needs no subgraph. */
  async plan({ rootFields }: ResponseShape): Promise<PlanNode | undefined> {
    const needsData = [...rootFields.values()].some(([{ name }]) => !name.value.startsWith('__'));
    return needsData ? (this.planned ??= this.makePlan()) : undefined;
  }

  /**
   * The gateway answers `__schema` and `__type` itself, even when the operation also selects data.
   */
  introspect({ rootFields }: ResponseShape, variableValues: Variables): Data | undefined {
    if (!this.mayIntrospect) return undefined;
    const fields = [...rootFields.values()].flat();
    const selections = fields.filter(({ name }) => introspectionFields.includes(name.value));
    if (selections.length === 0) return undefined;
    const operation = {
      ...this.definition,
      selectionSet: { kind: Kind.SELECTION_SET, selections },
    } as const;
    const definitions = [operation, ...Object.values(this.fragments)];
    const document = { kind: Kind.DOCUMENT, definitions } as const;
    return executeSync({ schema: this.schema, document, variableValues }).data ?? undefined;
  }

  private shapeOf(conditions: Variables): ResponseShape {
    const { schema, fragments, definition } = this;
    const type = schema.getRootType(definition.operation);
    if (!type) throw new Error(`The schema has no ${definition.operation} type.`);
    const fields = collectFields(schema, fragments, conditions, type, definition.selectionSet);
    return new ResponseShape(schema, fragments, conditions, type, fields);
  }

  private async makePlan(): Promise<PlanNode | undefined> {
    const plain = (): Promise<PlanNode | undefined> => this.planAsking(() => [typeName]);
    if (!this.usesProvides) return plain();
    // The planner finds no plan for some operations in this form, so the plain form is the
    // fallback.
    return this.planAsking((type) => typeNameOfEach(this.schema, type)).catch(plain);
  }

  private async planAsking(
    askType: (type: GraphQLAbstractType) => SelectionNode[],
  ): Promise<PlanNode | undefined> {
    const types = new TypeInfo(this.schema);
    const forPlanner = visitWithTypeInfo(types, {
      Field: ({ name }) => (introspectionFields.includes(name.value) ? typeName : undefined),
      SelectionSet: {
        // The answer is shaped by each object's own type, which only its subgraph knows.
        leave: (set) => {
          const type = types.getParentType();
          if (!isAbstractType(type)) return undefined;
          return { ...set, selections: [...set.selections, ...askType(type)] };
        },
      },
    });
    const text = print(visit(this.document, forPlanner));
    return (await this.planner.planAsync(text, this.definition.name?.value, new Set(), 0)).node;
  }
}

/**
 * Selects `__typename` on each implementation. Selected on the interface itself, it would make the
 * planner skip a subgraph that `@provides` the other fields. The plan still holds it only once.
 */
function typeNameOfEach(schema: GraphQLSchema, type: GraphQLAbstractType): SelectionNode[] {
  const implementations = isInterfaceType(type) ? schema.getPossibleTypes(type) : [];
  if (implementations.length === 0) return [typeName];
  return implementations.map(({ name }) => ({
    kind: Kind.INLINE_FRAGMENT,
    typeCondition: { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: name } },
    selectionSet: { kind: Kind.SELECTION_SET, selections: [typeName] },
  }));
}

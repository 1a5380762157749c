import type { PlanNode, QueryPlanner } from '@graphql-hive/router-query-planner';
import {
  type DocumentNode,
  executeSync,
  type FragmentDefinitionNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  print,
  visit,
} from 'graphql';
import { collectFields } from 'graphql/execution/collectFields.js';
import { LRUCache } from 'lru-cache';
import type { Operation } from './engine.js';
import { ResponseShape } from './response-shape.js';
import type { Data, Variables } from './results.js';

const introspectionFields = ['__schema', '__type'];

/** What is worked out once for an operation's text: its plan, and the shape of its answer. */
export class PlannedOperation {
  private readonly document: DocumentNode;
  private readonly definition: OperationDefinitionNode;
  private readonly fragments: Record<string, FragmentDefinitionNode> = {};
  private readonly conditionNames = new Set<string>();
  private readonly shapes = new LRUCache<string, ResponseShape>({ max: 8 });
  private planned?: Promise<PlanNode | undefined>;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly planner: QueryPlanner,
    { document, definition }: Operation,
  ) {
    this.document = document;
    this.definition = definition;
    visit(document, {
      FragmentDefinition: (fragment) => void (this.fragments[fragment.name.value] = fragment),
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

  /** Undefined when no subgraph has anything to add. */
  async plan({ rootFields }: ResponseShape): Promise<PlanNode | undefined> {
    const needsData = [...rootFields.values()].some(([{ name }]) => !name.value.startsWith('__'));
    return needsData ? (this.planned ??= this.makePlan()) : undefined;
  }

  /** The gateway answers `__schema` and `__type` itself, also where they stand beside data. */
  introspect({ rootFields }: ResponseShape, variableValues: Variables): Data | undefined {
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
    const withoutIntrospection = visit(this.document, {
      Field: ({ name }) =>
        introspectionFields.includes(name.value)
          ? { kind: Kind.FIELD, name: { ...name, value: '__typename' } }
          : undefined,
    });
    const text = print(withoutIntrospection);
    return (await this.planner.planAsync(text, this.definition.name?.value, new Set(), 0)).node;
  }
}

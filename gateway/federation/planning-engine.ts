import type { FetchNode, PlanNode, QueryPlanner } from '@graphql-hive/router-query-planner';
import type { GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { type Engine, keyOf, type Operation } from './engine.js';
import type { SubgraphClient } from './local-subgraph.js';
import { PlanData } from './plan-data.js';
import { PlanRun, usedBy } from './plan-run.js';
import { PlannedOperation } from './planned-operation.js';
import type { ResponseShape } from './response-shape.js';
import { mapStream, type Result } from './results.js';

/** Runs the plans that Hive's query planner makes. */
export class PlanningEngine implements Engine {
  private readonly tree: PlanData;
  private readonly planned = new LRUCache<string, PlannedOperation>({
    max: 1000,
    maxSize: 500_000,
    sizeCalculation: (_, key) => key.length,
  });

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly planner: QueryPlanner,
    private readonly clientOf: (subgraph: string) => SubgraphClient,
  ) {
    this.tree = new PlanData(schema);
  }

  async execute(operation: Operation): Promise<Result> {
    const planned = this.prepare(operation);
    const shape = planned.shapeFor(operation.variables);
    const run = this.runOf(operation);
    await run.run(await planned.plan(shape));
    Object.assign(run.data, planned.introspect(shape, operation.variables));
    return resultOf(run, shape);
  }

  async subscribe(operation: Operation): Promise<AsyncIterable<Result> | Result> {
    const { variables, context } = operation;
    const planned = this.prepare(operation);
    const shape = planned.shapeFor(variables);
    const [source, ...rest] = stepsOf(await planned.plan(shape));
    const fetch = source?.kind === 'Subscription' ? source.primary : (source as FetchNode);

    const client = this.clientOf(fetch.serviceName);
    const events = await client.subscribe(fetch.operation, usedBy(fetch, variables), context);
    if (!(Symbol.asyncIterator in events)) return events;
    return mapStream(events, async (event) => {
      const run = this.runOf(operation);
      run.absorb(fetch, event);
      for (const step of rest) await run.run(step);
      return resultOf(run, shape);
    });
  }

  private prepare(operation: Operation): PlannedOperation {
    const key = keyOf(operation);
    let planned = this.planned.get(key);
    if (!planned) {
      this.planned.set(key, (planned = new PlannedOperation(this.schema, this.planner, operation)));
    }
    return planned;
  }

  private runOf({ variables, context }: Operation): PlanRun {
    return new PlanRun(this.clientOf, this.tree, variables, context);
  }
}

function stepsOf(node: PlanNode | undefined): PlanNode[] {
  if (node?.kind === 'Sequence') return node.nodes.flatMap(stepsOf);
  return node ? [node] : [];
}

function resultOf({ data, errors }: PlanRun, shape: ResponseShape): Result {
  const shaped = shape.apply(data);
  return errors.length > 0 ? { data: shaped, errors } : { data: shaped };
}

import type { FetchNode, PlanNode, QueryPlanner } from '@graphql-hive/router-query-planner';
import type { GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Context } from '../../platform/graph/index.js';
import { type Engine, keyOf, type Operation } from './engine.js';
import { unknownValueError } from './inaccessible.js';
import type { SubgraphClient } from './local-subgraph.js';
import { PlanData } from './plan-data.js';
import { PlanRun, usedBy } from './plan-run.js';
import { PlannedOperation } from './planned-operation.js';
import type { ResponseShape } from './response-shape.js';
import { atPath, mapStream, publicError, type Result } from './results.js';

/** Runs the plans that Hive's query planner makes. */
export class PlanningEngine implements Engine {
  private readonly tree: PlanData;
  private readonly usesProvides: boolean;
  private readonly planned = new LRUCache<string, PlannedOperation>({
    max: 1000,
    maxSize: 250_000,
    sizeCalculation: (_, key) => key.length,
  });

  constructor(
    private readonly schema: GraphQLSchema,
    supergraphSdl: string,
    private readonly planner: QueryPlanner,
    private readonly clientOf: (subgraph: string) => SubgraphClient,
  ) {
    this.tree = new PlanData(supergraphSdl);
    this.usesProvides = supergraphSdl.includes('provides: "');
  }

  async execute(operation: Operation): Promise<Result> {
    const planned = this.prepare(operation);
    const shape = planned.shapeFor(operation.variables);
    const run = this.runOf(operation);
    await run.run(await planned.plan(shape));
    Object.assign(run.data, planned.introspect(shape, operation.variables));
    return resultOf(run, shape, operation.context);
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
      return resultOf(run, shape, context);
    });
  }

  private prepare(operation: Operation): PlannedOperation {
    const key = keyOf(operation);
    let planned = this.planned.get(key);
    if (!planned) {
      planned = new PlannedOperation(this.schema, this.planner, this.usesProvides, operation);
      this.planned.set(key, planned);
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

function resultOf({ data: tree, errors }: PlanRun, shape: ResponseShape, context: Context): Result {
  const { data, unknown } = shape.apply(tree);
  if (unknown.length > 0) {
    const error = publicError(unknownValueError(), context);
    for (const path of unknown) errors.push(atPath(error, path));
  }
  return errors.length > 0 ? { data, errors } : { data };
}

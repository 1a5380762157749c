import type {
  BatchFetchNode,
  EntityBatchAlias,
  FetchNode,
  FlattenNode,
  PlanNode,
} from '@graphql-hive/router-query-planner';
import type { GraphQLError } from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import { countCopies } from '../limits/answer-meter.js';
import type { SubgraphClient } from './local-subgraph.js';
import type { PlanData, Target } from './plan-data.js';
import { atPath, type Data, isData, type Result, type Variables } from './results.js';

/** Holds the distinct entities that one `_entities` field is asked for. */
interface Representations {
  list: Data[];
  indexes: Map<string, number>;
}

/**
 * Maps each representation's index to the objects that await its fields, with one map for each
 * path.
 */
type Waiting = Map<number, Target[]>[];

/** Carries out one query plan, gathering every subgraph's data in one tree. */
export class PlanRun {
  readonly data: Data = {};
  readonly errors: GraphQLError[] = [];

  constructor(
    private readonly clientOf: (subgraph: string) => SubgraphClient,
    private readonly tree: PlanData,
    private readonly variables: Variables,
    private readonly context: Context,
  ) {}

  async run(node: PlanNode | undefined): Promise<void> {
    switch (node?.kind) {
      case 'Fetch':
        return this.absorb(node, await this.fetch(node));
      case 'Flatten':
        return this.flatten(node);
      case 'BatchFetch':
        return this.fetchEntities(node, node.entityBatch.aliases);
      case 'Sequence':
        for (const step of node.nodes) await this.run(step);
        return;
      case 'Parallel':
        await Promise.all(node.nodes.map((branch) => this.run(branch)));
        return;
      case 'Condition':
        return this.run(this.variables[node.condition] ? node.ifClause : node.elseClause);
      case undefined:
        return;
      default:
        throw new Error(`A query plan holds an unexpected ${node?.kind} step.`);
    }
  }

  /** Merges a subgraph's result for root fields into the tree. */
  absorb({ outputRewrites }: FetchNode, { data, errors = [] }: Result): void {
    this.errors.push(...errors);
    if (!data) return;
    this.tree.rewrite(data, outputRewrites);
    this.tree.merge(this.data, data);
  }

  private fetch(node: FetchNode | BatchFetchNode, added?: Variables): Promise<Result> {
    const variables = { ...usedBy(node, this.variables), ...added };
    return this.clientOf(node.serviceName).execute(node.operation, variables, this.context);
  }

  private async flatten({ path, node }: FlattenNode): Promise<void> {
    if (node.kind !== 'Fetch') throw new Error(`A query plan flattens a ${node.kind} step.`);
    const { requires = [], inputRewrites, outputRewrites } = node;
    const names = { alias: '_entities', representationsVariableName: 'representations' };
    return this.fetchEntities(node, [
      { ...names, paths: [path], requires, inputRewrites, outputRewrites },
    ]);
  }

  private async fetchEntities(
    node: FetchNode | BatchFetchNode,
    fields: EntityBatchAlias[],
  ): Promise<void> {
    const asked = new Map<string, Representations>();
    const waiting = new Map<string, Waiting>();
    for (const field of fields) {
      const name = field.representationsVariableName;
      const representations: Representations = asked.get(name) ?? { list: [], indexes: new Map() };
      asked.set(name, representations);
      waiting.set(field.alias, this.collect(field, representations));
    }
    if ([...asked.values()].every(({ list }) => list.length === 0)) return;

    const variables = Object.fromEntries([...asked].map(([name, { list }]) => [name, list]));
    const { data, errors = [] } = await this.fetch(node, variables);
    for (const error of errors) this.relocate(error, waiting);
    for (const { alias, outputRewrites } of fields) {
      const entities = data?.[alias];
      if (!Array.isArray(entities)) continue;
      this.tree.rewrite(entities, outputRewrites);
      this.deliver(entities, waiting.get(alias) ?? []);
    }
  }

  private collect(field: EntityBatchAlias, { list, indexes }: Representations): Waiting {
    return field.paths.map((path) => {
      const targets = new Map<number, Target[]>();
      for (const target of this.tree.targetsAt(this.data, path)) {
        const representation = this.tree.representationOf(target.entity, field.requires);
        if (!representation) continue;
        this.tree.rewrite(representation, field.inputRewrites);
        const key = JSON.stringify(representation);
        const index = indexes.get(key) ?? list.push(representation) - 1;
        indexes.set(key, index);
        const duplicates = targets.get(index);
        if (duplicates) duplicates.push(target);
        else targets.set(index, [target]);
      }
      return targets;
    });
  }

  private deliver(entities: unknown[], waiting: Waiting): void {
    for (const [pathIndex, targets] of waiting.entries()) {
      for (const [index, duplicates] of targets) {
        const entity = entities[index];
        if (!isData(entity)) continue;
        countCopies(
          this.context,
          entity,
          pathIndex === 0 ? duplicates.length - 1 : duplicates.length,
        );
        // Later steps may add different things under each path, so paths must not share objects.
        const own = pathIndex === 0 ? entity : structuredClone(entity);
        for (const duplicate of duplicates) this.tree.merge(duplicate.entity, own);
      }
    }
  }

  /** An error inside `_entities` is reported at each place in the answer that it affects. */
  private relocate(error: GraphQLError, waiting: Map<string, Waiting>): void {
    const [alias, index, ...rest] = error.path ?? [];
    const targets = waiting.get(String(alias))?.flatMap((at) => at.get(Number(index)) ?? []) ?? [];
    if (targets.length === 0) this.errors.push(atPath(error, undefined));
    for (const { path } of targets) this.errors.push(atPath(error, [...path, ...rest]));
  }
}

export function usedBy(
  { variableUsages = [] }: FetchNode | BatchFetchNode,
  all: Variables,
): Variables {
  return Object.fromEntries(
    variableUsages.filter((name) => name in all).map((name) => [name, all[name]]),
  );
}

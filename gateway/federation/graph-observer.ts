import type { OperationDefinitionNode } from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import type { SubgraphClient } from './local-subgraph.js';
import type { Result } from './results.js';

/** Lets metrics and traces watch without the graph knowing them. */
export interface GraphObserver {
  /** Wraps a query or a mutation. `definition` is null if the request named none. */
  aroundOperation?(
    definition: OperationDefinitionNode | null,
    context: Context,
    run: () => Promise<Result>,
  ): Promise<Result>;
  aroundSubgraph?(name: string, run: () => Promise<Result>): Promise<Result>;
  onSubscribed?(context: Context): void;
  onEvent?(): void;
}

/** Wraps a client so that the observer's `aroundSubgraph`, if it has one, sees each call. */
export function observed(
  client: SubgraphClient,
  name: string,
  observer: GraphObserver,
): SubgraphClient {
  return {
    execute: (...call) =>
      observer.aroundSubgraph?.(name, () => client.execute(...call)) ?? client.execute(...call),
    subscribe: (...call) => client.subscribe(...call),
  };
}

// Defines the interface that the planning engine and the stitching engine both implement.
import type { DocumentNode, OperationDefinitionNode } from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import type { Result, Variables } from './results.js';

/** Holds a valid operation, with its variables coerced. */
export interface Operation {
  /** Holds the text of `document`, which is the cache key for its plan and its cost. */
  source: string;
  document: DocumentNode;
  definition: OperationDefinitionNode;
  variables: Variables;
  context: Context;
}

/** Splits an operation among the subgraphs and puts their answers together. */
export interface Engine {
  execute(operation: Operation): Promise<Result>;
  subscribe(operation: Operation): Promise<AsyncIterable<Result> | Result>;
}

export function keyOf({ definition, source }: Operation): string {
  return `${definition.name?.value ?? ''}:${source}`;
}

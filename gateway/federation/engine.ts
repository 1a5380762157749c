import type { DocumentNode, OperationDefinitionNode } from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import type { Result, Variables } from './results.js';

/** A valid operation, with its variables coerced. */
export interface Operation {
  /** The text of `document`, by which work on it is remembered. */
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

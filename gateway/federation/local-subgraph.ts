import {
  createSourceEventStream,
  type DocumentNode,
  execute,
  getOperationAST,
  OperationTypeNode,
  parse,
} from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import { LRUCache } from 'lru-cache';
import type { Context, Subgraph } from '../../platform/graph/index.js';
import { takeReportedFaults } from '../../platform/vendor/reporters.js';
import { hasRecursiveVariable } from './recursive-inputs.js';
import { mapStream, publicError, type Result, type Variables } from './results.js';

/** The way to one subgraph. Its errors are already fit for callers. */
export interface SubgraphClient {
  execute(operation: string, variables: Variables, context: Context): Promise<Result>;
  subscribe(
    operation: string,
    variables: Variables,
    context: Context,
  ): Promise<AsyncIterable<Result> | Result>;
}

type Runner = (variables: Variables, context: Context) => Result | Promise<Result>;

/** Calls a subgraph in this process: no HTTP, no JSON, and each query compiled once. */
export class LocalSubgraph implements SubgraphClient {
  private readonly runners = new LRUCache<string, Runner>({
    max: 500,
    // Compiled code grows with the text that it came from.
    maxSize: 200_000,
    sizeCalculation: (_, operation) => operation.length,
    memoMethod: (operation) => this.compile(parse(operation, { noLocation: true })),
  });

  constructor(private readonly subgraph: Subgraph) {}

  async execute(operation: string, variables: Variables, context: Context): Promise<Result> {
    return publish(await this.runners.memo(operation)(variables, context), context);
  }

  async subscribe(
    operation: string,
    variableValues: Variables,
    context: Context,
  ): Promise<AsyncIterable<Result> | Result> {
    const { schema } = this.subgraph;
    const request = { schema, document: parse(operation), variableValues, contextValue: context };
    const events = await createSourceEventStream(request);
    if (!(Symbol.asyncIterator in events)) return publish(events, context);
    return mapStream(events, async (rootValue) => {
      await context.renew();
      return publish(await execute({ ...request, rootValue }), context);
    });
  }

  private compile(document: DocumentNode): Runner {
    const { schema } = this.subgraph;
    const operation = getOperationAST(document);
    // A mutation's time goes on what it does, and its text often holds data that is never sent again.
    const isQuery = operation?.operation === OperationTypeNode.QUERY;
    // graphql-jit unrolls a recursive variable until the stack overflows, which takes seconds.
    if (isQuery && !hasRecursiveVariable(schema, operation)) {
      const compiled = compileQuery(schema, document);
      if (isCompiledQuery(compiled)) {
        return (variables, context) => compiled.query(undefined, context, variables);
      }
    }
    return (variableValues, contextValue) =>
      execute({ schema, document, variableValues, contextValue });
  }
}

function publish(result: Result, context: Context): Result {
  const faults = [...(result.errors ?? []), ...takeReportedFaults(context)];
  if (faults.length === 0) return result;
  const errors = faults.map((error) => publicError(error, context, error.path));
  return { data: result.data, errors };
}

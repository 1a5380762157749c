import {
  createSourceEventStream,
  execute,
  getOperationAST,
  type GraphQLSchema,
  OperationTypeNode,
  parse,
} from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import { LRUCache } from 'lru-cache';
import type { Context, Subgraph } from '../../platform/graph/index.js';
import { takeSkipErrors } from '../../platform/vendor/skip-handlers.js';
import { metered } from '../limits/metered-schema.js';
import { countFields } from '../limits/selection-limits.js';
import { executeWithBulk } from '../limits/variables.js';
import { hasRecursiveVariable } from './recursive-inputs.js';
import { mapStream, publicError, type Result, type Variables } from './results.js';

/** Sends operations to one subgraph. The errors in its results are safe to show to callers. */
export interface SubgraphClient {
  execute(operation: string, variables: Variables, context: Context): Promise<Result>;
  subscribe(
    operation: string,
    variables: Variables,
    context: Context,
  ): Promise<AsyncIterable<Result> | Result>;
}

/**
 * A query with more fields is interpreted, since compiling takes time and memory for every field at
 * once.
 */
const MAX_COMPILED_FIELDS = 200;
/** The code for one field takes the memory of this many characters of a parsed document. */
const COMPILED_FIELD_SIZE = 30;

interface Runner {
  run(variables: Variables, context: Context): Result | Promise<Result>;
  /** Counts the fields that were compiled, which is 0 for an interpreted operation. */
  compiledFields: number;
}

/** Calls a subgraph in this process, without HTTP or JSON, and compiles each query once. */
export class LocalSubgraph implements SubgraphClient {
  private readonly runners = new LRUCache<string, Runner>({
    max: 500,
    maxSize: 200_000,
    sizeCalculation: ({ compiledFields }, operation) =>
      operation.length + compiledFields * COMPILED_FIELD_SIZE,
    memoMethod: (operation) => this.compile(operation),
  });

  constructor(private readonly subgraph: Subgraph) {}

  private get schema(): GraphQLSchema {
    const { schema, vendor } = this.subgraph;
    return metered(schema, vendor ? 'vendor' : 'own');
  }

  async execute(operation: string, variables: Variables, context: Context): Promise<Result> {
    return withPublicErrors(await this.runners.memo(operation).run(variables, context), context);
  }

  async subscribe(
    operation: string,
    variableValues: Variables,
    context: Context,
  ): Promise<AsyncIterable<Result> | Result> {
    const { schema } = this;
    const request = { schema, document: parse(operation), variableValues, contextValue: context };
    const events = await createSourceEventStream(request);
    if (!(Symbol.asyncIterator in events)) return withPublicErrors(events, context);
    return mapStream(events, async (rootValue) => {
      await context.renew();
      return withPublicErrors(await execute({ ...request, rootValue }), context);
    });
  }

  private compile(text: string): Runner {
    const document = parse(text, { noLocation: true });
    const { schema } = this;
    const operation = getOperationAST(document);
    // A mutation is not compiled: its time goes on its effects, and its text often holds data that
    // is never sent again.
    const isQuery = operation?.operation === OperationTypeNode.QUERY;
    const fields = isQuery ? countFields(document, operation.selectionSet) : 0;
    // graphql-jit unrolls a recursive variable until the stack overflows, which takes seconds.
    if (isQuery && fields <= MAX_COMPILED_FIELDS && !hasRecursiveVariable(schema, operation)) {
      const compiled = compileQuery(schema, document);
      if (isCompiledQuery(compiled)) {
        return {
          run: (variables, context) => compiled.query(undefined, context, variables),
          compiledFields: fields,
        };
      }
    }
    return {
      run: (variableValues, contextValue) =>
        executeWithBulk({ schema, document, variableValues, contextValue }),
      compiledFields: 0,
    };
  }
}

function withPublicErrors(result: Result, context: Context): Result {
  const raised = [...(result.errors ?? []), ...takeSkipErrors(context)];
  if (raised.length === 0) return result;
  const errors = raised.map((error) => publicError(error, context, error.path));
  return { data: result.data, errors };
}

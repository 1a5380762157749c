import { getStitchedSchemaFromSupergraphSdl } from '@graphql-tools/federation';
import type { ExecutionRequest, Executor } from '@graphql-tools/utils';
import { execute, type ExecutionArgs, type GraphQLSchema, print, subscribe } from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import type { Engine, Operation } from './engine.js';
import type { SubgraphClient } from './local-subgraph.js';
import { setPathlessErrorsAside, withPathlessErrors } from './pathless-errors.js';
import { atPath, mapStream, publicError, type Result } from './results.js';

/** The engine in plain JavaScript, for platforms that the planner has no binary for. */
export class StitchingEngine implements Engine {
  private readonly schema: GraphQLSchema;

  constructor(supergraphSdl: string, clientOf: (subgraph: string) => SubgraphClient) {
    this.schema = getStitchedSchemaFromSupergraphSdl({
      supergraphSdl,
      onSubschemaConfig(subschema) {
        const ask = async ({
          document,
          variables = {},
          context,
          operationType,
        }: ExecutionRequest) => {
          const method = operationType === 'subscription' ? 'subscribe' : 'execute';
          const client = clientOf(subschema.name);
          const answer = await client[method](print(document), variables, context as Context);
          const keep = async (result: Result) => setPathlessErrorsAside(result, context as Context);
          return Symbol.asyncIterator in answer ? mapStream(answer, keep) : keep(answer);
        };
        subschema.executor = ask as Executor;
      },
    });
  }

  async execute(operation: Operation): Promise<Result> {
    return publish(await execute(this.argsOf(operation)), operation.context);
  }

  async subscribe(operation: Operation): Promise<AsyncIterable<Result> | Result> {
    const events = await subscribe(this.argsOf(operation));
    if (!(Symbol.asyncIterator in events)) return publish(events, operation.context);
    return mapStream(events, async (event) => publish(event, operation.context));
  }

  private argsOf({ document, definition, variables, context }: Operation): ExecutionArgs {
    return {
      schema: this.schema,
      document,
      operationName: definition.name?.value,
      variableValues: variables,
      contextValue: context,
    };
  }
}

/** An error with a request id has been through a subgraph's client, and is fit for callers. */
function publish(result: Result, context: Context): Result {
  const { data, errors } = withPathlessErrors(result, context);
  if (!errors) return { data };
  const published = errors.map((error) =>
    error.extensions.requestId
      ? atPath(error, error.path)
      : publicError(error, context, error.path),
  );
  return { data, errors: published };
}

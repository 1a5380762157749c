import { getStitchedSchemaFromSupergraphSdl } from '@graphql-tools/federation';
import type { ExecutionRequest, Executor } from '@graphql-tools/utils';
import {
  execute,
  type ExecutionArgs,
  type GraphQLNamedType,
  type GraphQLSchema,
  isAbstractType,
  isEnumType,
  isIntrospectionType,
  isObjectType,
  parse,
  print,
  subscribe,
} from 'graphql';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import { metered } from '../limits/metered-schema.js';
import type { Engine, Operation } from './engine.js';
import { unknownValueError } from './inaccessible.js';
import { InterfaceObjects } from './interface-objects.js';
import type { SubgraphClient } from './local-subgraph.js';
import { setPathlessErrorsAside, withPathlessErrors } from './pathless-errors.js';
import {
  atPath,
  type Data,
  isData,
  mapStream,
  publicError,
  type Result,
  type Variables,
} from './results.js';

/**
 * Runs operations by schema stitching, in plain JavaScript, on platforms for which the planner has
 * no binary.
 */
export class StitchingEngine implements Engine {
  private readonly schema: GraphQLSchema;

  constructor(supergraphSdl: string, clientOf: (subgraph: string) => SubgraphClient) {
    const interfaceObjects = new InterfaceObjects(parse(supergraphSdl, { noLocation: true }));
    this.schema = getStitchedSchemaFromSupergraphSdl({
      supergraphSdl: interfaceObjects.supergraph,
      onSubschemaConfig(subschema) {
        const ask = async ({
          document,
          variables = {},
          context,
          operationType,
        }: ExecutionRequest) => {
          const method = operationType === 'subscription' ? 'subscribe' : 'execute';
          const [query, values] = interfaceObjects.translate(
            subschema,
            document,
            withoutErrors(variables),
          );
          const client = clientOf(subschema.name);
          const answer = await client[method](print(query), values, context as Context);
          const keep = async (result: Result) => setPathlessErrorsAside(result, context as Context);
          return Symbol.asyncIterator in answer ? mapStream(answer, keep) : keep(answer);
        };
        subschema.executor = ask as Executor;
      },
    });
    for (const type of Object.values(this.schema.getTypeMap())) {
      // The types of introspection are shared by every schema in the process.
      if (!isIntrospectionType(type)) this.refuseUnknownValues(type);
    }
    metered(this.schema, 'stitched');
  }

  async execute(operation: Operation): Promise<Result> {
    return withPublicErrors(await execute(this.argsOf(operation)), operation.context);
  }

  async subscribe(operation: Operation): Promise<AsyncIterable<Result> | Result> {
    const events = await subscribe(this.argsOf(operation));
    if (!(Symbol.asyncIterator in events)) return withPublicErrors(events, operation.context);
    return mapStream(events, async (event) => withPublicErrors(event, operation.context));
  }

  /**
   * Reports an `@inaccessible` value as a bad subgraph response. graphql-js would report it as an
   * internal error of the gateway.
   */
  private refuseUnknownValues(type: GraphQLNamedType): void {
    if (isEnumType(type)) {
      // Stitching parses what a subgraph sends, and silently turns a value that fails to parse into
      // null.
      type.parseValue = (value) => value;
      type.serialize = (value) => {
        if (typeof value === 'string' && type.getValue(value)) return value;
        throw unknownValueError();
      };
    } else if (isAbstractType(type)) {
      type.resolveType = ({ __typename }: Data) => {
        const concrete = this.schema.getType(String(__typename));
        if (isObjectType(concrete) && this.schema.isSubType(type, concrete)) return concrete.name;
        // An object has its interface's name if only an `@interfaceObject` has answered for it.
        if (!isAbstractType(concrete)) throw unknownValueError();
        throw new ApiError(
          'SOURCE_UNAVAILABLE',
          "The subgraph that knows this object's type failed.",
        );
      };
    }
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

/** Where a required field has failed, stitching would send its error in place of the null. */
function withoutErrors(variables: Variables): Variables {
  const clean = (entity: unknown): unknown =>
    isData(entity) && Object.values(entity).some((value) => value instanceof Error)
      ? Object.fromEntries(
          Object.entries(entity).map(([name, value]) => [
            name,
            value instanceof Error ? null : value,
          ]),
        )
      : entity;
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [
      name,
      Array.isArray(value) ? value.map(clean) : value,
    ]),
  );
}

/**
 * Makes errors safe for callers. One with a request id has been through a subgraph's client, and is
 * safe already.
 */
function withPublicErrors(result: Result, context: Context): Result {
  const { data, errors } = withPathlessErrors(result, context);
  if (!errors) return { data };
  const published = errors.map((error) =>
    error.extensions.requestId
      ? atPath(error, error.path)
      : publicError(error, context, error.path),
  );
  return { data, errors: published };
}

import {
  type DocumentNode,
  getOperationAST,
  GraphQLError,
  OperationTypeNode,
  parse,
  specifiedRules,
  validate,
} from 'graphql';
import type { Context } from '../../platform/graph/index.js';
import type { Graph } from '../federation/graph.js';
import type { Result, Variables } from '../federation/results.js';
import { validationRules } from '../federation/validation.js';
import {
  setLocationsAside,
  validationOptions,
  withLocations,
} from '../limits/validation-errors.js';
import { withOurCode } from './apollo.js';

export interface OperationParams {
  query: string;
  operationName?: string | null;
  variables?: Variables | null;
}

/** Runs an operation of any kind that came over a WebSocket or as server-sent events. */
export async function runStreamed(
  graph: Graph,
  params: OperationParams,
  context: Context,
  bytes: number,
): Promise<AsyncIterable<Result> | Result> {
  const results = await validateAndRun(graph, params, context);
  const isRefused = !(Symbol.asyncIterator in results) && results.data === undefined;
  if (isRefused && results.errors?.[0].extensions.code !== 'RATE_LIMITED') {
    graph.admission.chargeRejectedRequest(context, bytes);
  }
  return results;
}

async function validateAndRun(
  graph: Graph,
  { query, operationName, variables }: OperationParams,
  context: Context,
): Promise<AsyncIterable<Result> | Result> {
  const refuse = (errors: readonly GraphQLError[]): Result => ({
    errors: errors.map((error) => {
      const located = withLocations(error.toJSON(), error);
      const { message, locations, extensions } = withOurCode(located, context.request.id);
      return Object.assign(new GraphQLError(message, { extensions }), { locations });
    }),
  });

  let document: DocumentNode;
  try {
    graph.documentLimits.check(query, context);
    document = parse(query);
  } catch (error) {
    if (error instanceof GraphQLError) return refuse([error]);
    throw error;
  }
  const rules = [...specifiedRules, ...validationRules, setLocationsAside];
  const errors = validate(graph.schema, document, rules, validationOptions);
  if (errors.length > 0) return refuse(errors);

  const request = { source: query, document, operationName, variables, context };
  const kind = getOperationAST(document, operationName)?.operation;
  return kind === OperationTypeNode.SUBSCRIPTION
    ? graph.subscribe(request)
    : graph.execute(request);
}

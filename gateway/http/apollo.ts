import { ApolloServer, type ApolloServerOptionsWithGateway } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { DocumentNode, GraphQLFormattedError } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { abridged, type ErrorCode, errorCodes } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { Graph } from '../federation/graph.js';
import { validationRules } from '../federation/validation.js';
import {
  setLocationsAside,
  validationOptions,
  withLocations,
} from '../limits/validation-errors.js';
import { describeCaching } from './answer-caching.js';
import { statuses } from './http-errors.js';

/** Apollo Server copies its context shallowly, so ours is wrapped in another object. */
export interface ApolloContext {
  context: Context;
}

type Options = ApolloServerOptionsWithGateway<ApolloContext>;

export async function startApollo(graph: Graph, log: Logger): Promise<ApolloServer<ApolloContext>> {
  const server = new ApolloServer<ApolloContext>({
    gateway: gatewayOf(graph),
    logger: log,
    introspection: true,
    validationRules: [...validationRules, setLocationsAside],
    validationOptions,
    formatError: withLocations,
    documentStore: documentStore(),
    // A browser sends a preflight request before it sends any of these headers to another origin.
    csrfPrevention: {
      requestHeaders: ['authorization', 'apollo-require-preflight', 'x-apollo-operation-name'],
    },
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    stringifyResult: JSON.stringify,
    plugins: [
      // Nothing is reported to Apollo, and its landing page would load from a CDN.
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginCacheControlDisabled(),
      {
        requestDidStart: async () => ({
          async willSendResponse(exchange) {
            const {
              response: { body, http },
              contextValue,
            } = exchange;
            describeCaching(exchange, contextValue.context.caller.id);
            if (body.kind !== 'single' || !body.singleResult.errors) return;
            const { id } = contextValue.context.request;
            const errors = body.singleResult.errors.map((error) => withOurCode(error, id));
            body.singleResult.errors = errors;
            // With no data at all, the request was refused before anything ran.
            if (body.singleResult.data !== undefined) return;
            const { code, retryAfter } = errors[0].extensions ?? {};
            if (code !== 'BAD_USER_INPUT') http.status = statuses[code as ErrorCode] ?? http.status;
            else http.status ??= 400;
            if (retryAfter) http.headers.set('retry-after', String(retryAfter));
          },
        }),
      },
    ],
  });
  await server.start();
  return server;
}

/**
 * Caches parsed documents. Apollo Server's own cache measures a document as JSON, and so grows to
 * ten times its limit of 30 MB.
 */
function documentStore(): Options['documentStore'] {
  const documents = new LRUCache<string, DocumentNode>({
    max: 1000,
    maxSize: 250_000,
    sizeCalculation: ({ loc }) => loc?.source.body.length || 1,
  });
  return {
    get: async (key) => documents.get(key),
    set: async (key, document) => void documents.set(key, document),
    delete: async (key) => documents.delete(key),
  };
}

function gatewayOf(graph: Graph): Options['gateway'] {
  return {
    load: async () => ({
      executor: ({ source, document, request, context }) =>
        graph.execute({
          source,
          document,
          operationName: request.operationName,
          variables: request.variables,
          context: (context as ApolloContext).context,
        }),
    }),
    onSchemaLoadOrUpdate(announce) {
      announce({ apiSchema: graph.schema, coreSupergraphSdl: graph.supergraph.supergraphSdl });
      return () => {};
    },
    stop: async () => {},
  };
}

/**
 * These codes pass unchanged. Clients look for the last two to know when to send a persisted
 * query's text.
 */
const keptCodes: readonly unknown[] = [
  ...errorCodes,
  'PERSISTED_QUERY_NOT_FOUND',
  'PERSISTED_QUERY_NOT_SUPPORTED',
];

/**
 * Adds our codes to an error body, since Apollo Server rejects a malformed request before any
 * plug-in sees it.
 */
export function withOurCodes(errorBody: string, requestId: string): string {
  const body = JSON.parse(errorBody) as { errors?: GraphQLFormattedError[] };
  const errors = body.errors?.map((error) =>
    error.extensions?.requestId ? error : withOurCode(error, requestId),
  );
  return JSON.stringify({ ...body, errors });
}

/**
 * graphql-js gives only this message when it gives up comparing a document's fields with each
 * other.
 */
const GAVE_UP = 'Validation aborted.';

/** Gives the errors of parsing and validation the same `extensions` as all the others. */
export function withOurCode(
  error: GraphQLFormattedError,
  requestId: string,
): GraphQLFormattedError {
  const { code, ...rest } = error.extensions ?? {};
  const ours = keptCodes.includes(code) ? code : 'BAD_USER_INPUT';
  const extensions = { code: ours, retryable: false, ...rest, requestId };
  if (error.message !== GAVE_UP) return { ...error, message: abridged(error.message), extensions };
  const message = 'The operation repeats the same fields too often to be validated.';
  return { message, extensions: { ...extensions, code: 'QUERY_TOO_COSTLY' } };
}

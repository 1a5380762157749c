import type { WebsocketHandler } from '@fastify/websocket';
import type { FastifyRequest } from 'fastify';
import { type ExecutionArgs, parse } from 'graphql';
import { makeHandler } from 'graphql-ws/use/@fastify/websocket';
import { Fault } from '../../platform/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { Graph } from '../federation/graph.js';
import type { Contexts } from './contexts.js';
import { type OperationParams, runStreamed } from './streamed-operation.js';

type Connection = {
  request: FastifyRequest;
  /** Ends each operation under way, by its id. */
  operations: Map<string, AbortController>;
};

/** graphql-ws wants a document to tell the kind of operation by; `runStreamed` reads the real one. */
const anyOperation = parse('subscription { any }');

/** The graphql-transport-ws protocol. A browser cannot set headers, so the key may be in `connectionParams`. */
export function websocketHandler(graph: Graph, contexts: Contexts): WebsocketHandler {
  return makeHandler<Record<string, unknown>, Connection>({
    async onConnect({ extra, connectionParams }) {
      extra.operations = new Map();
      try {
        await contexts.open(extra.request, AbortSignal.abort(), authorizationOf(connectionParams));
        return true;
      } catch (error) {
        if (error instanceof Fault) return false;
        throw error;
      }
    },
    async onSubscribe({ extra, connectionParams }, id, params): Promise<ExecutionArgs | Fault[]> {
      const controller = new AbortController();
      extra.operations?.set(id, controller);
      try {
        const authorization = authorizationOf(connectionParams);
        const contextValue = await contexts.open(extra.request, controller.signal, authorization);
        return { schema: graph.schema, document: anyOperation, rootValue: params, contextValue };
      } catch (error) {
        extra.operations?.delete(id);
        if (error instanceof Fault) return [error];
        throw error;
      }
    },
    subscribe: ({ rootValue, contextValue }) =>
      runStreamed(graph, rootValue as OperationParams, contextValue as Context),
    onComplete({ extra }, id) {
      extra.operations?.get(id)?.abort();
      extra.operations?.delete(id);
    },
    onClose({ extra }) {
      for (const controller of extra.operations?.values() ?? []) controller.abort();
    },
  });
}

function authorizationOf(params: Readonly<Record<string, unknown>> = {}): string | undefined {
  const { headers } = params;
  const given = Object.entries({ ...(typeof headers === 'object' && headers), ...params });
  const value = given.find(([name]) => name.toLowerCase() === 'authorization')?.[1];
  return typeof value === 'string' ? value : undefined;
}

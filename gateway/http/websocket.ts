import type { WebSocket, WebsocketHandler } from '@fastify/websocket';
import type { FastifyRequest } from 'fastify';
import { type ExecutionArgs, parse } from 'graphql';
import { CloseCode, makeServer, type Server } from 'graphql-ws';
import { ACCESS_CHANGED } from '../../platform/access/api-keys.js';
import type { Caller } from '../../platform/access/caller.js';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { Services } from '../../platform/services.js';
import { wakeUps } from '../../platform/stores/events.js';
import type { Graph } from '../federation/graph.js';
import { checkJson } from '../limits/json-limits.js';
import { type Contexts, requestEnded } from './contexts.js';
import { closeReason, hangUp, MeteredSocket, TOO_BIG, TRY_LATER } from './metered-socket.js';
import { type OperationParams, runStreamed } from './streamed-operation.js';

type Connection = {
  request: FastifyRequest;
  socket: WebSocket;
  metered: MeteredSocket;
  caller?: Caller;
  /** Holds the size of the message that is being started. */
  bytes: number;
  /**
   * Holds a controller for each running operation. The key is its payload, since a client may reuse
   * an id.
   */
  operations: Map<object, AbortController>;
};

interface PendingOperation {
  params: OperationParams;
  bytes: number;
}

/**
 * At most this many sockets may be unauthenticated. A client with a key sends it at once, so the
 * oldest socket is closed first.
 */
const MAX_UNAUTHENTICATED_SOCKETS = 500;

/**
 * graphql-ws needs a document from which to tell the kind of operation. `runStreamed` parses the
 * real one.
 */
const anyOperation = parse('subscription { any }');

/**
 * Implements the graphql-transport-ws protocol. A browser cannot set headers, so the key may be in
 * `connectionParams`.
 */
export function websocketHandler(graph: Graph, contexts: Contexts): WebsocketHandler {
  const { limits } = contexts.platform.settings;
  const unauthenticated = new Set<WebSocket>();
  const server = serverOf(graph, contexts, unauthenticated);

  return (socket, request) => {
    if (unauthenticated.add(socket).size > MAX_UNAUTHENTICATED_SOCKETS) {
      const [oldest] = unauthenticated;
      unauthenticated.delete(oldest);
      oldest.terminate();
    }
    const metered = new MeteredSocket(socket, request.raw.socket, limits);
    const connection: Connection = { request, socket, metered, bytes: 0, operations: new Map() };
    const guarded = (handle: (text: string) => Promise<void>) => async (text: string) => {
      try {
        checkJson(text, limits);
        connection.bytes = text.length;
        await handle(text);
      } catch (error) {
        const { caller } = connection;
        if (caller) graph.admission.chargeRejectedRequest({ caller }, text.length);
        // The message was not parsed, so there is no id to send an error to.
        if (error instanceof ApiError) return hangUp(socket, TOO_BIG, error.message);
        request.log.error({ err: error }, 'could not handle a WebSocket message');
        socket.close(CloseCode.InternalServerError, 'Internal server error');
      }
    };
    const closed = server.opened(
      {
        protocol: socket.protocol,
        // A socket that fails closes, which ends its operations.
        send: (data) => new Promise((resolve) => socket.send(data, () => resolve())),
        close: (code, reason) => socket.close(code, closeReason(reason)),
        onMessage: (handle) => void (metered.onMessage = guarded(handle)),
      },
      connection,
    );
    socket.once('close', (code, reason) => {
      unauthenticated.delete(socket);
      for (const controller of connection.operations.values()) controller.abort(requestEnded);
      void closed(code, String(reason));
    });
  };
}

function serverOf(
  graph: Graph,
  contexts: Contexts,
  unauthenticated: Set<WebSocket>,
): Server<Connection> {
  const end = ({ operations }: Connection, params: object): void => {
    operations.get(params)?.abort(requestEnded);
    operations.delete(params);
  };
  return makeServer<Record<string, unknown>, Connection>({
    async onConnect({ extra, connectionParams }) {
      const { request, socket, metered } = extra;
      try {
        const authorization = authorizationOf(connectionParams);
        extra.caller = (await contexts.open(request, metered.signal, authorization)).caller;
        metered.share = graph.admission.shares.enter(extra.caller.id, metered.signal);
        unauthenticated.delete(socket);
        void closeWhenRefused(contexts.platform, extra, extra.caller);
        return true;
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        if (error.code === 'RATE_LIMITED') socket.close(TRY_LATER, error.message);
        return false;
      }
    },
    async onSubscribe(
      { extra, connectionParams },
      _id,
      params,
    ): Promise<ExecutionArgs | ApiError[]> {
      const { request, operations, bytes } = extra;
      const controller = new AbortController();
      operations.set(params, controller);
      try {
        const authorization = authorizationOf(connectionParams);
        const contextValue = await contexts.open(request, controller.signal, authorization);
        await graph.admission.enter(contextValue);
        await graph.admission.awaitTurn(contextValue);
        const rootValue: PendingOperation = { params, bytes };
        return { schema: graph.schema, document: anyOperation, rootValue, contextValue };
      } catch (error) {
        end(extra, params);
        if (error instanceof ApiError) return [error];
        throw error;
      }
    },
    subscribe({ rootValue, contextValue }) {
      const { params, bytes } = rootValue as PendingOperation;
      return runStreamed(graph, params, contextValue as Context, bytes);
    },
    onComplete: ({ extra }, _id, params) => end(extra, params),
    onError: ({ extra }, _id, params) => end(extra, params),
  });
}

/**
 * Closes a socket whose credentials no longer work, so that its client connects again with new
 * ones. Its operations end first, each with an answer that says why.
 */
async function closeWhenRefused(
  { events, callers }: Services,
  { socket, metered, operations }: Connection,
  caller: Caller,
): Promise<void> {
  for await (const _ of wakeUps(events, ACCESS_CHANGED, metered.signal)) {
    if (operations.size > 0) continue;
    await callers.refresh(caller).catch((error: unknown) => {
      const isRefused = error instanceof ApiError && error.code === 'UNAUTHENTICATED';
      if (isRefused) socket.close(CloseCode.Forbidden, closeReason(error.message));
    });
  }
}

function authorizationOf(params: Readonly<Record<string, unknown>> = {}): string | undefined {
  const { headers } = params;
  const given = Object.entries({ ...(typeof headers === 'object' && headers), ...params });
  const value = given.find(([name]) => name.toLowerCase() === 'authorization')?.[1];
  return typeof value === 'string' ? value : undefined;
}

import { once } from 'node:events';
import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { getOperationAST, OperationTypeNode, parse } from 'graphql';
import { z } from 'zod';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { Graph } from '../federation/graph.js';
import { isData } from '../federation/results.js';
import { checkJson } from '../limits/json-limits.js';
import type { Limits } from '../limits/over-limit.js';
import { bytesOf, STALL_MS } from './bodies.js';
import { type OperationParams, runStreamed } from './streamed-operation.js';

const KEEP_ALIVE_MS = 12_000;

const jsonText = z.string().transform((text, context): unknown => {
  try {
    return JSON.parse(text);
  } catch {
    context.addIssue({ code: 'custom', message: 'expected JSON' });
    return z.NEVER;
  }
});
const variables = z.record(z.string(), z.unknown());
const operationParams = z.object({
  query: z.string(),
  operationName: z.string().nullish(),
  variables: z.union([variables, jsonText.pipe(variables.nullable())]).nullish(),
});

/**
 * Tells whether to answer with server-sent events. Clients that also accept JSON, as urql does,
 * list both types on every request.
 */
export function wantsEventStream(request: FastifyRequest, limits: Limits): boolean {
  const { accept = '' } = request.headers;
  if (!accept.includes('text/event-stream')) return false;
  // Variables sent as JSON text counted as one string when the body was measured, so they are
  // measured now.
  const fields = fieldsOf(request);
  if (isData(fields) && typeof fields.variables === 'string') checkJson(fields.variables, limits);
  if (!accept.includes('json')) return true;
  const params = operationParams.safeParse(fieldsOf(request)).data;
  return params !== undefined && kindOf(params) === OperationTypeNode.SUBSCRIPTION;
}

/**
 * Implements the "distinct connections" mode of
 * https://github.com/enisdenjo/graphql-sse/blob/master/PROTOCOL.md.
 */
export async function streamEvents(
  graph: Graph,
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<void> {
  const params = paramsOf(request);
  if (request.method === 'GET' && kindOf(params) === OperationTypeNode.MUTATION) {
    throw new ApiError('BAD_USER_INPUT', 'A mutation must be sent with POST.');
  }
  const results = await runStreamed(graph, params, context, bytesOf(request));
  const firstError = Symbol.asyncIterator in results ? undefined : results.errors?.[0];
  const { code, retryAfter } = firstError?.extensions ?? {};
  if (code === 'RATE_LIMITED')
    return void reply
      .code(429)
      .header('retry-after', retryAfter ?? 1)
      .send(results);

  const { raw } = reply.hijack();
  raw.writeHead(200, {
    ...(reply.getHeaders() as OutgoingHttpHeaders),
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-store',
    'x-accel-buffering': 'no',
  });
  raw.write(':\n\n');
  const keepAlive = setInterval(() => raw.writableNeedDrain || raw.write(':\n\n'), KEEP_ALIVE_MS);
  const { stopping } = context.platform;
  // With no `complete` event, a client knows to connect again.
  const hangUp = (): void => void raw.destroy();
  stopping.addEventListener('abort', hangUp);
  try {
    for await (const result of Symbol.asyncIterator in results ? results : [results]) {
      // The next result is not even read until a slow client has taken this one.
      const hasRoom = raw.write(`event: next\ndata: ${JSON.stringify(result)}\n\n`);
      if (hasRoom) continue;
      raw.setTimeout(STALL_MS);
      await once(raw, 'drain', { signal: context.request.signal });
      raw.setTimeout(0);
    }
    raw.end('event: complete\ndata:\n\n');
  } catch {
    hangUp();
  } finally {
    clearInterval(keepAlive);
    stopping.removeEventListener('abort', hangUp);
  }
}

function fieldsOf({ method, query, body }: FastifyRequest): unknown {
  return method === 'GET' ? query : body;
}

function paramsOf(request: FastifyRequest): OperationParams {
  const params = operationParams.safeParse(fieldsOf(request));
  if (params.success) return params.data;
  throw new ApiError(
    'BAD_USER_INPUT',
    'Expected "query", and "variables" as a JSON object if any.',
  );
}

function kindOf({ query, operationName }: OperationParams): OperationTypeNode | undefined {
  try {
    return getOperationAST(parse(query), operationName)?.operation;
  } catch {
    // The syntax error is reported later, when the operation is run.
    return undefined;
  }
}

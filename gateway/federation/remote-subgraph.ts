import { GraphQLError } from 'graphql';
import { createClient, NetworkError } from 'graphql-sse';
import { z } from 'zod';
import { ApiError, errorCodes, systemCodeOf } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { SubgraphSettings } from '../config/subgraph-settings.js';
import { failedFetch } from './failed-fetch.js';
import type { SubgraphClient } from './local-subgraph.js';
import { mapStream, publicError, type Result, type Variables } from './results.js';

const replyWire = z
  .object({
    data: z.custom<Result['data']>((data) => typeof data === 'object').optional(),
    errors: z
      .array(
        z.object({
          message: z.string(),
          path: z.array(z.union([z.string(), z.number()])).nullish(),
          extensions: z.record(z.string(), z.unknown()).nullish(),
        }),
      )
      .nullish(),
  })
  .refine(({ data, errors }) => data != null || Boolean(errors?.length));

type Reply = z.output<typeof replyWire>;
type ReplyError = NonNullable<Reply['errors']>[number];
export type RequestHeaders = Record<string, string>;

/** Says how the gateway treats one kind of remote subgraph: one of Sitegraph's, or a team's own. */
export interface RemotePolicy {
  /** Throws an `ApiError` if the caller may not use the subgraph. */
  headersFor(context: Context): RequestHeaders;
  /**
   * Tells whether the subgraph's `UNAUTHENTICATED`, which makes clients log out, can be about the
   * caller's key.
   */
  checksCallerKey: boolean;
}

/** Calls a subgraph over HTTP, and follows its subscriptions as server-sent events. */
export class RemoteSubgraph implements SubgraphClient {
  constructor(
    private readonly name: string,
    private readonly settings: SubgraphSettings,
    private readonly policy: RemotePolicy,
  ) {}

  async execute(query: string, variables: Variables, context: Context): Promise<Result> {
    try {
      const headers = this.policy.headersFor(context);
      const reply = await this.post(query, variables, headers, context.request.signal);
      const result = this.withPublicErrors(reply, context);
      // With no data and no path, the whole request was refused: every field gets the error.
      const [first] = result.errors ?? [];
      return reply.data || first.path ? result : failedFetch(first, query, variables);
    } catch (error) {
      return failedFetch(this.report(error, context), query, variables);
    }
  }

  async subscribe(
    query: string,
    variables: Variables,
    context: Context,
  ): Promise<AsyncIterable<Result>> {
    const client = createClient({
      url: this.settings.url,
      headers: this.policy.headersFor(context),
      fetchFn: (url: string, init: RequestInit) => fetch(url, { ...init, redirect: 'manual' }),
      // Only the caller knows which cursor to resume from.
      retryAttempts: 0,
    });
    context.request.signal.throwIfAborted();
    context.request.signal.addEventListener('abort', () => client.dispose());
    const results = client.iterate({ query, variables });
    const events: AsyncIterator<unknown> = {
      next: () =>
        results.next().catch((error: unknown) => {
          const response: unknown = error instanceof NetworkError && error.response;
          throw response instanceof Response ? this.badReply(response.status) : this.outage(error);
        }),
      return: results.return?.bind(results),
    };
    return mapStream({ [Symbol.asyncIterator]: () => events }, async (event) => {
      await context.renew();
      return this.withPublicErrors(this.replyOf(event, 200), context);
    });
  }

  /** Throws an `ApiError` unless the subgraph answers in GraphQL. */
  async post(
    query: string,
    variables: Variables,
    headers: RequestHeaders,
    ended?: AbortSignal,
  ): Promise<Reply> {
    const { url, timeout } = this.settings;
    const isMutation = /^\s*mutation\b/.test(query);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, timeout);
    ended?.addEventListener('abort', abort);
    try {
      const response = await fetch(url, {
        method: 'POST',
        headers: { ...headers, 'content-type': 'application/json', accept: 'application/json' },
        body: JSON.stringify({ query, variables }),
        // Credentials go to the configured URL alone.
        redirect: 'manual',
        signal: controller.signal,
      });
      return this.replyOf(jsonOf(await response.text()), response.status);
    } catch (error) {
      ended?.throwIfAborted();
      if (error instanceof ApiError) throw error;
      const reason = controller.signal.aborted ? `no answer in ${timeout / 1000} s` : undefined;
      throw this.outage(error, reason, isMutation && systemCodeOf(error) !== 'ECONNREFUSED');
    } finally {
      clearTimeout(timer);
      ended?.removeEventListener('abort', abort);
    }
  }

  private replyOf(body: unknown, status: number): Reply {
    const reply = replyWire.safeParse(body);
    if (reply.success) return reply.data;
    throw this.badReply(status);
  }

  private badReply(status: number): ApiError {
    if (status >= 502 && status <= 504) return this.outage(undefined, `HTTP ${status}`);
    const message = `The subgraph "${this.name}" gave no GraphQL answer (HTTP ${status}).`;
    return new ApiError('SOURCE_BAD_RESPONSE', message);
  }

  /** The cause's own message is left out, as it holds an address inside the network. */
  private outage(cause: unknown, reason = systemCodeOf(cause), mayHaveRun = false): ApiError {
    const message = `The subgraph "${this.name}" is unavailable (${reason ?? 'the connection broke'}).`;
    if (!mayHaveRun) return new ApiError('SOURCE_UNAVAILABLE', message);
    const advice = 'The mutation may have run all the same.';
    return new ApiError('SOURCE_UNAVAILABLE', `${message} ${advice}`, { retryable: false });
  }

  private report(error: unknown, context: Context): GraphQLError {
    if (error instanceof ApiError && error.code.startsWith('SOURCE_')) {
      context.log.warn({ subgraph: this.name, reason: error.message }, 'a subgraph failed');
    }
    return publicError(error, context);
  }

  private withPublicErrors({ data, errors }: Reply, { request }: Context): Result {
    if (!errors?.length) return { data };
    return { data, errors: errors.map((error) => this.errorOf(error, request.id)) };
  }

  /** Clients branch on a closed set of codes, so any other code is passed on as `subgraphCode`. */
  private errorOf({ message, path, extensions }: ReplyError, requestId: string): GraphQLError {
    const { code, retryable, source, retryAfter } = extensions ?? {};
    const isKnown =
      errorCodes.some((known) => known === code) &&
      (code !== 'UNAUTHENTICATED' || this.policy.checksCallerKey);
    const codes = isKnown ? { code } : { code: 'SOURCE_REFUSED', subgraphCode: code };
    return new GraphQLError(message, {
      path,
      extensions: { ...codes, retryable: retryable === true, source, retryAfter, requestId },
    });
  }
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

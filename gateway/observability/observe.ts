import type { FastifyInstance } from 'fastify';
import { Registry } from 'prom-client';
import { requireScope } from '../../platform/access/caller.js';
import type { Platform } from '../../platform/platform.js';
import type { Config } from '../config/config.js';
import type { GraphObserver } from '../federation/graph-observer.js';
import { Metrics } from './metrics.js';
import { stateMetrics } from './state-metrics.js';
import { traceSettingsOf } from './trace-settings.js';
import type { Traces } from './traces.js';

/** These routes are polled constantly, so they are not traced. */
const probes = ['/healthz', '/readyz', '/metrics'];
/** nginx logs this status for a request that ended before its response began. */
const UNANSWERED = 499;
const MAX_NAME_LENGTH = 100;

interface Watchers {
  metrics: Metrics;
  traces?: Traces;
  servers: number;
}

/** A process that serves several subgraphs has a server for each, and one set of metrics. */
const shared = new WeakMap<Platform, Watchers>();

/** Serves `/metrics`, and sends traces if the environment says where. Call it before adding routes. */
export async function observe(
  app: FastifyInstance,
  platform: Platform,
  graph: GraphObserver,
  settings: Config['metrics'],
): Promise<void> {
  const watchers = shared.get(platform) ?? (await watchPlatform(platform));
  const { metrics, traces } = watchers;
  shared.set(platform, watchers);
  watchers.servers++;
  app.addHook('onClose', async () => {
    if (--watchers.servers === 0) await traces?.close();
  });
  watchRequests(app, metrics, traces);
  watchGraph(graph, metrics, traces);

  app.get('/metrics', async ({ headers }, reply) => {
    if (!settings.public) {
      const caller = await platform.callers.authenticate(headers.authorization);
      requireScope(caller, ['ADMIN'], 'Reading /metrics');
    }
    reply.type(Registry.PROMETHEUS_CONTENT_TYPE).header('cache-control', 'no-store');
    return metrics.text();
  });
}

async function watchPlatform(platform: Platform): Promise<Watchers> {
  const metrics = new Metrics(
    () => stateMetrics(platform.sources, platform.statuses, platform.jobs, platform.reader),
    platform.log,
  );
  const settings = traceSettingsOf(process.env);
  const traces = settings && new (await import('./traces.js')).Traces(settings, platform.log);
  platform.observer.onCacheRead = (source, isHit) => metrics.countCacheRead(source, isHit);
  platform.observer.onCall = (report) => {
    metrics.countCall(report);
    traces?.call(report);
  };
  return { metrics, traces, servers: 0 };
}

function watchRequests(app: FastifyInstance, metrics: Metrics, traces?: Traces): void {
  app.addHook('onRequest', (request, { raw }, done) => {
    // A WebSocket is not counted as a request. Its operations are observed one by one.
    if (request.ws) return done();
    const route = request.routeOptions.url ?? 'none';
    const isTraced = traces && !probes.includes(route);
    const endSpan = isTraced ? traces.request(request, route, done) : void done();
    // Unlike Fastify's `onResponse`, this also fires when the caller disconnects.
    raw.once('close', () => {
      const status = raw.headersSent ? raw.statusCode : UNANSWERED;
      metrics.countRequest(route, status);
      endSpan?.(status);
    });
  });
}

function watchGraph(graph: GraphObserver, metrics: Metrics, traces?: Traces): void {
  graph.aroundOperation = async (definition, { request }, run) => {
    const type = definition?.operation ?? 'unknown';
    const name = definition?.name?.value.slice(0, MAX_NAME_LENGTH);
    const startedAt = performance.now();
    const result = await (traces?.around(
      name ? `${type} ${name}` : type,
      {
        'graphql.operation.type': type,
        'graphql.operation.name': name,
        'sitegraph.request_id': request.id,
        'sitegraph.caller_id': request.caller.id,
      },
      run,
    ) ?? run());
    metrics.countOperation(type, performance.now() - startedAt, result);
    return result;
  };
  if (traces) graph.aroundSubgraph = (name, run) => traces.around(`subgraph ${name}`, {}, run);
  graph.onEvent = () => metrics.events.inc();
  graph.onSubscribed = ({ request: { signal } }) => {
    if (signal.aborted) return;
    metrics.subscriptions.inc();
    signal.addEventListener('abort', () => metrics.subscriptions.dec());
  };
}

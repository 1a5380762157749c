import { createServer, type IncomingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listenOnLoopback } from '../support/free-port.js';

/** Starts a loopback server that records what is posted to it, such as traces or webhooks. */
export async function startCollector() {
  const posts: { path: string; headers: IncomingHttpHeaders; body: Buffer }[] = [];
  const server = createServer(async (request, response) => {
    posts.push({ path: request.url!, headers: request.headers, body: await buffer(request) });
    response.end();
  });
  const { url } = await listenOnLoopback(server);
  return {
    url,
    posts,
    /** Returns the spans of the traces that were posted as OTLP JSON. */
    spans: (): any[] =>
      posts
        .flatMap(({ body }) => JSON.parse(body.toString()).resourceSpans)
        .flatMap(({ scopeSpans }) => scopeSpans[0].spans),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
export type Collector = Awaited<ReturnType<typeof startCollector>>;

/** OpenTelemetry is set up by the environment, which a gateway reads as it starts. */
export async function withEnvironment<T>(
  variables: Record<string, string>,
  start: () => Promise<T>,
) {
  const before = process.env;
  process.env = { ...before, ...variables };
  try {
    return await start();
  } finally {
    process.env = before;
  }
}

export function tracingTo({ url }: Collector) {
  return { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' };
}

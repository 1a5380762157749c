// This module is imported only when an endpoint is set: on Node 20, an AsyncLocalStorage slows
// every promise.
import { AsyncLocalStorage } from 'node:async_hooks';
import {
  type Attributes,
  type Context as TraceContext,
  defaultTextMapGetter,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import type { FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { messageOf } from '../../platform/errors/errors.js';
import type { CallReport } from '../../platform/vendor/transport.js';
import type { Result } from '../federation/results.js';
import {
  BatchSpanProcessor,
  detectResources,
  envDetector,
  JsonExporter,
  ParentBasedSampler,
  ProtobufExporter,
  resourceFromAttributes,
  setGlobalErrorHandler,
  TraceIdRatioBasedSampler,
  TracerProvider,
  W3CTraceContextPropagator,
} from './opentelemetry.js';
import type { TraceSettings } from './trace-settings.js';

/**
 * Exports OpenTelemetry traces. Spans hold names, codes and route templates: never a URL, a header,
 * a variable or a document.
 */
export class Traces {
  private readonly current = new AsyncLocalStorage<TraceContext>();
  private readonly propagator = new W3CTraceContextPropagator();
  private readonly provider: TracerProvider;
  private readonly tracer: Tracer;

  constructor(
    { url, protocol, ratio, followsParent }: TraceSettings,
    private readonly log: Logger,
  ) {
    const Exporter = protocol === 'http/json' ? JsonExporter : ProtobufExporter;
    const exporter = new Exporter({ url });
    const root = new TraceIdRatioBasedSampler(ratio);
    this.provider = new TracerProvider({
      resource: resourceFromAttributes({ 'service.name': 'sitegraph' }).merge(
        detectResources({ detectors: [envDetector] }),
      ),
      sampler: followsParent ? new ParentBasedSampler({ root }) : root,
      spanProcessors: [new BatchSpanProcessor({ exporter })],
    });
    this.tracer = this.provider.getTracer('sitegraph');
    setGlobalErrorHandler((error) => this.complain(error));
  }

  /** Runs `handle` under a span for the request. Returns the function that ends the span. */
  request(request: FastifyRequest, route: string, handle: () => void): (status: number) => void {
    const { id, method, headers } = request;
    const parent = this.propagator.extract(ROOT_CONTEXT, headers, defaultTextMapGetter);
    const attributes = {
      'http.request.method': method,
      'http.route': route,
      'sitegraph.request_id': id,
    };
    const options = { kind: SpanKind.SERVER, attributes };
    const span = this.tracer.startSpan(`${method} ${route}`, options, parent);
    this.current.run(trace.setSpan(parent, span), handle);
    return (status) => {
      span.setAttribute('http.response.status_code', status);
      if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end();
    };
  }

  async around(name: string, attributes: Attributes, run: () => Promise<Result>): Promise<Result> {
    const parent = this.current.getStore() ?? ROOT_CONTEXT;
    const span = this.tracer.startSpan(name, { attributes }, parent);
    try {
      const result = await this.current.run(trace.setSpan(parent, span), run);
      const code = result.errors?.[0]?.extensions.code;
      if (code) span.setStatus({ code: SpanStatusCode.ERROR, message: String(code) });
      return result;
    } catch (error) {
      span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      span.end();
    }
  }

  call({ source, route, status, startedAt, ms }: CallReport): void {
    const attributes = {
      'sitegraph.source': source,
      'http.response.status_code': status || undefined,
    };
    const options = { kind: SpanKind.CLIENT, attributes, startTime: new Date(startedAt) };
    const span = this.tracer.startSpan(route, options, this.current.getStore() ?? ROOT_CONTEXT);
    if (status === 0 || status >= 400) span.setStatus({ code: SpanStatusCode.ERROR });
    span.end(new Date(startedAt + ms));
  }

  /** Sends the spans that are still waiting. */
  async close(): Promise<void> {
    await this.provider.shutdown().catch((error: unknown) => this.complain(error));
    this.current.disable();
  }

  private complain(error: unknown): void {
    this.log.warn({ reason: messageOf(error) }, 'could not send traces');
  }
}

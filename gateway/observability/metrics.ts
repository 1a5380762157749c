import type { Logger } from 'pino';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { CallReport } from '../../platform/vendor/transport.js';
import type { Result } from '../federation/results.js';

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/**
 * Node's own metrics belong to the process, and their timers cannot be stopped, so there is only
 * one set.
 */
let processMetrics: Registry | undefined;

/**
 * Collects what `/metrics` shows. No label takes its value from a caller, so the series stay few.
 */
export class Metrics {
  private readonly registry = new Registry();
  private readonly registers = [this.registry];

  private readonly requests = new Counter({
    name: 'sitegraph_http_requests_total',
    help: 'HTTP requests that have ended. Status 499 means that no answer was begun.',
    labelNames: ['route', 'status'],
    registers: this.registers,
  });
  private readonly operations = new Histogram({
    name: 'sitegraph_operation_duration_seconds',
    help: 'How long valid queries and mutations took.',
    labelNames: ['type'],
    buckets,
    registers: this.registers,
  });
  private readonly errors = new Counter({
    name: 'sitegraph_operation_errors_total',
    help: 'Queries and mutations that answered with an error of each code.',
    labelNames: ['code'],
    registers: this.registers,
  });
  readonly subscriptions = new Gauge({
    name: 'sitegraph_subscriptions',
    help: 'Open subscriptions.',
    registers: this.registers,
  });
  readonly events = new Counter({
    name: 'sitegraph_subscription_events_total',
    help: 'Results made for subscribers.',
    registers: this.registers,
  });
  private readonly calls = new Counter({
    name: 'sitegraph_vendor_calls_total',
    help: 'Calls to vendors, each attempt counted.',
    labelNames: ['source', 'outcome'],
    registers: this.registers,
  });
  private readonly callTimes = new Histogram({
    name: 'sitegraph_vendor_call_duration_seconds',
    help: 'How long vendors took to begin their answers.',
    labelNames: ['source'],
    buckets,
    registers: this.registers,
  });
  private readonly cacheReads = new Counter({
    name: 'sitegraph_vendor_cache_reads_total',
    help: "Looks into the cache of vendors' replies.",
    labelNames: ['source', 'result'],
    registers: this.registers,
  });

  constructor(
    private readonly readStateMetrics: () => Promise<Registry>,
    private readonly log: Logger,
  ) {}

  countRequest(route: string, status: number): void {
    this.requests.inc({ route, status });
  }

  countOperation(type: string, ms: number, { errors }: Result): void {
    this.operations.observe({ type }, ms / 1000);
    if (!errors) return;
    const codes = new Set(errors.map(({ extensions }) => String(extensions.code)));
    for (const code of codes) this.errors.inc({ code });
  }

  countCall({ source, status, ms }: CallReport): void {
    this.calls.inc({ source, outcome: outcomeOf(status) });
    this.callTimes.observe({ source }, ms / 1000);
  }

  countCacheRead(source: string, isHit: boolean): void {
    this.cacheReads.inc({ source, result: isHit ? 'hit' : 'miss' });
  }

  /**
   * Returns the metrics in Prometheus's text format. While the database cannot be read, the rest is
   * still shown.
   */
  async text(): Promise<string> {
    if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
    const state = await this.readStateMetrics().catch((error: unknown) => {
      this.log.warn({ err: error }, 'could not read the metrics of syncs, jobs and files');
      return new Registry();
    });
    return Registry.merge([this.registry, state, processMetrics]).metrics();
  }
}

function outcomeOf(status: number): string {
  if (status === 0) return 'no_answer';
  return status === 429 ? 'throttled' : `${Math.floor(status / 100)}xx`;
}

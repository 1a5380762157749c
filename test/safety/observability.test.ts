import { readFileSync } from 'node:fs';
import { buildings } from '../../sandbox/buildings/index.js';
import { type RexStandIn, startRex } from '../../sandbox/rex/index.js';
import { freePort } from '../support/free-port.js';
import { eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { fetchMetrics, scrape } from '../support/metrics.js';
import { subscribe } from '../support/streams.js';
import { type Collector, startCollector, tracingTo, withEnvironment } from './collector.js';

const live = 'query Live { projects(first: 1) { nodes { rex { name } } } }';

describe('watching a gateway', () => {
  let rex: RexStandIn;
  beforeAll(async () => void (rex = await startRex({ buildings: buildings.slice(0, 2) })));
  afterEach(() => rex.switches.reset());
  afterAll(() => rex.close());

  describe('/metrics', () => {
    let gateway: TestGateway;
    beforeAll(
      async () => void (gateway = await startGateway({ config: { sources: { ar: rex.source } } })),
    );
    afterAll(() => gateway.close());

    it('needs a key that has ADMIN', async () => {
      const clients = [
        gateway.as(null),
        await gateway.withNewKey(['READ', 'VENDOR_READ']),
        gateway,
      ];
      const answers = await Promise.all(clients.map(fetchMetrics));

      expect(answers.map(({ status }) => status)).toEqual([401, 403, 200]);
      expect(answers[2].headers.get('content-type')).toMatch(/^text\/plain; version=0\.0\.4/);
    });

    it('counts requests, operations, vendor calls and the cache', async () => {
      const before = await scrape(gateway);
      rex.requests.clear();
      await gateway.data(live);
      await gateway.data(live);
      await gateway.query('{ projects(first: 251) { totalCount } }');
      await gateway.as(null).query(live);

      const after = await scrape(gateway);
      const growth = (name: string) =>
        after[`sitegraph_${name}`] - (before[`sitegraph_${name}`] ?? 0);
      expect(growth('http_requests_total{route="/graphql",status="401"}')).toBe(1);
      expect(growth('operation_duration_seconds_count{type="query"}')).toBe(3);
      expect(growth('operation_errors_total{code="BAD_USER_INPUT"}')).toBe(1);
      expect(growth('vendor_calls_total{source="ar",outcome="2xx"}')).toBe(rex.requests.total);
      expect(growth('vendor_call_duration_seconds_count{source="ar"}')).toBe(rex.requests.total);
      expect(growth('vendor_cache_reads_total{source="ar",result="miss"}')).toBe(
        rex.requests.total,
      );
      expect(growth('vendor_cache_reads_total{source="ar",result="hit"}')).toBe(rex.requests.total);
    });

    it('counts open subscriptions, and jobs as they run and end', async () => {
      const held = rex.switches.hold();
      const { job } = await gateway.mutate(
        'syncSource',
        { source: 'ar', waitSeconds: 0 },
        'job { id }',
      );
      await held.reached;
      const updates = subscribe(
        gateway,
        'SSE',
        `subscription { jobUpdated(id: "${job.id}") { status } }`,
      );
      await updates.next();
      expect(await scrape(gateway)).toMatchObject({
        'sitegraph_jobs{operation="syncSource",status="RUNNING"}': 1,
        sitegraph_subscriptions: 1,
      });

      held.release();
      await updates.rest();
      await eventually(async () => (await scrape(gateway)).sitegraph_subscriptions === 0);
      const after = await scrape(gateway);
      expect(after['sitegraph_jobs{operation="syncSource",status="RUNNING"}']).toBeUndefined();
      expect(
        after['sitegraph_jobs_ended_last_hour{operation="syncSource",status="SUCCEEDED"}'],
      ).toBe(1);
    });

    it('gains no series from the paths and names that callers choose', async () => {
      const pester = async (word: string) => {
        await (await fetch(`${gateway.url}/${word}`)).text();
        await (await fetch(`${gateway.url}/files/${word}/${word}`)).text();
        await gateway.query(`query ${word} { ${word}: rex(source: "${word}") { id } }`);
        return Object.keys(await scrape(gateway)).filter((name) => name.startsWith('sitegraph_'));
      };
      expect(await pester('one')).toEqual(await pester('another'));
    });

    it("shows an outage in the breaker, the health and the sync's age", async () => {
      const age = 'sitegraph_sync_age_seconds{source="ar"}';
      const before = await scrape(gateway);
      expect(before['sitegraph_vendor_breaker_open{source="ar"}']).toBe(0);
      rex.switches.outage();
      await Promise.all([
        gateway.sync('ar'),
        ...[1, 2, 3].map((id) => gateway.query(`{ rex { project(id: ${id}) { name } } }`)),
      ]);

      const after = await scrape(gateway);
      expect(after).toMatchObject({
        'sitegraph_vendor_breaker_open{source="ar"}': 1,
        'sitegraph_source_health{source="ar",health="STALE"}': 1,
        'sitegraph_source_health{source="ar",health="FRESH"}': 0,
      });
      expect(
        after['sitegraph_vendor_calls_total{source="ar",outcome="5xx"}'],
      ).toBeGreaterThanOrEqual(8);
      expect(after[age]).toBeGreaterThan(before[age]);
    });

    it('has the metrics that the manual lists, and no others of its own', async () => {
      const served = (await (await fetchMetrics(gateway)).text()).match(
        /(?<=^# TYPE )sitegraph_\w+/gm,
      );
      const listed = readFileSync('docs/operations.md', 'utf8').match(/(?<=^\| `)sitegraph_\w+/gm);
      expect(listed!.sort()).toEqual(served!.sort());
    });

    it('needs no key under metrics.public', async () => {
      await gateway.restart({ config: { metrics: { public: 'true' } } });
      expect((await scrape(gateway.as(null))).process_resident_memory_bytes).toBeGreaterThan(0);
    });
  });

  describe('traces', () => {
    let collector: Collector;
    beforeEach(async () => void (collector = await startCollector()));
    afterEach(() => collector.close());

    /** Closing the gateway sends what it has gathered. */
    async function traced(
      variables: Record<string, string>,
      work: (gateway: TestGateway) => Promise<unknown>,
    ) {
      const config = { sources: { ar: { ...rex.source, concurrency: 1 } } };
      const gateway = await withEnvironment(variables, () => startGateway({ config }));
      await work(gateway).finally(() => gateway.close());
      return gateway;
    }
    const parentOf = (digit: string) => ({
      traceparent: `00-${digit.repeat(32)}-${digit.repeat(16)}-01`,
    });

    it("lead from the caller's span through the subgraph to each request's own vendor call", async () => {
      const ids = [...rex.state.projects.keys()];
      await traced(tracingTo(collector), async (gateway) => {
        // With room for one call, the second request's has to wait for the first's.
        const held = rex.switches.hold();
        const ask = (id: unknown, digit: string) =>
          gateway.post(`query One { rex { project(id: "${id}") { name } } }`, {}, parentOf(digit));
        const first = ask(ids[0], '1');
        await held.reached;
        const second = ask(ids[1], '2');
        const misses = 'sitegraph_vendor_cache_reads_total{source="ar",result="miss"}';
        await eventually(async () => (await scrape(gateway))[misses] === 2);
        held.release();
        await Promise.all([first, second].map(async (answer) => (await answer).text()));
      });

      for (const digit of ['1', '2']) {
        const spans = collector.spans().filter(({ traceId }) => traceId === digit.repeat(32));
        const below = (id: string): string[] =>
          spans
            .filter((span) => span.parentSpanId === id)
            .flatMap((span) => [span.name, ...below(span.spanId)]);
        expect(below(digit.repeat(16))).toEqual([
          'POST /graphql',
          'query One',
          'subgraph rex',
          expect.stringMatching(/^GET .*projects\/\{\w+\}$/),
        ]);
      }
      expect(collector.spans().map(({ name }) => name)).not.toContain('GET /metrics');
      expect(rex.requests.list().filter(({ headers }) => headers.traceparent)).toEqual([]);
    });

    it('are sent as protobuf by default, with the headers and the name that are set', async () => {
      const variables = {
        OTEL_EXPORTER_OTLP_ENDPOINT: `${collector.url}/`,
        OTEL_EXPORTER_OTLP_HEADERS: 'x-team=buildings',
        OTEL_SERVICE_NAME: 'our-gateway',
      };
      await traced(variables, (gateway) => gateway.data(live));

      const headers = { 'content-type': 'application/x-protobuf', 'x-team': 'buildings' };
      expect(collector.posts[0]).toMatchObject({ path: '/v1/traces', headers });
      expect(collector.posts.map(({ body }) => body).join()).toMatch(/our-gateway.*query Live/s);
    });

    it('are only those that the sampler keeps', async () => {
      const sampler = {
        OTEL_TRACES_SAMPLER: 'parentbased_traceidratio',
        OTEL_TRACES_SAMPLER_ARG: '0',
      };
      await traced({ ...tracingTo(collector), ...sampler }, async (gateway) => {
        await gateway.data(live);
        await (await gateway.post(live, {}, parentOf('3'))).text();
      });
      expect([...new Set(collector.spans().map(({ traceId }) => traceId))]).toEqual([
        '3'.repeat(32),
      ]);
    });

    it('cost a warning and nothing else while the collector is down', async () => {
      const variables = {
        OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${await freePort()}`,
        OTEL_EXPORTER_OTLP_TIMEOUT: '200',
      };
      const { logs } = await traced(variables, (gateway) => gateway.data(live));
      expect(logs.join()).toContain('could not send traces');
    });

    it.each([
      ['OTEL_EXPORTER_OTLP_ENDPOINT', 'collector:4318'],
      ['OTEL_EXPORTER_OTLP_PROTOCOL', 'grpc'],
      ['OTEL_TRACES_SAMPLER', 'sometimes'],
    ])('stop the start, naming it, when %s is %s', async (name, value) => {
      const start = traced({ ...tracingTo(collector), [name]: value }, async () => {});
      await expect(start).rejects.toThrow(`${name}: expected`);
    });
  });
});

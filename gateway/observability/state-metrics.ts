import { Gauge, Registry } from 'prom-client';
import type { IndexReader } from '../../platform/index/index-reader.js';
import { SourceHealth, type SourceStatuses } from '../../platform/index/source-status.js';
import { liveFilesAt } from '../../platform/index/usage.js';
import type { JobStore } from '../../platform/jobs/job-store.js';
import { JobStatus } from '../../platform/jobs/job.js';
import type { Sources } from '../../platform/vendor/sources.js';

const HOUR_MS = 3_600_000;
/** This labels the files that the gateway holds. No source can have such a name. */
const OWN_FILES = '(gateway)';

type NewGauge = (name: string, help: string, ...labelNames: string[]) => Gauge;

/**
 * Reads the metrics of syncs, jobs and files from the database at each scrape, so that they count
 * whichever process ran them.
 */
export async function stateMetrics(
  sources: Sources,
  statuses: SourceStatuses,
  jobs: JobStore,
  reader: IndexReader,
): Promise<Registry> {
  const registry = new Registry();
  const gauge: NewGauge = (name, help, ...labelNames) =>
    new Gauge({ name, help, labelNames, registers: [registry] });
  await addSources(sources, statuses, gauge);
  await addJobs(jobs, gauge);
  await addFiles(sources, reader, gauge);
  return registry;
}

async function addSources(
  sources: Sources,
  statuses: SourceStatuses,
  gauge: NewGauge,
): Promise<void> {
  const breakers = gauge(
    'sitegraph_vendor_breaker_open',
    'Whether calls are being held back after repeated failures.',
    'source',
  );
  const ages = gauge(
    'sitegraph_sync_age_seconds',
    'The time since the last complete sync. Infinite before the first.',
    'source',
  );
  const healths = gauge('sitegraph_source_health', "1 for a source's health.", 'source', 'health');

  for (const { name: source, syncedAt, health: current } of await statuses.all()) {
    breakers.set({ source }, Number(sources.get(source).transport.isBreakerOpen));
    ages.set({ source }, syncedAt ? (Date.now() - Date.parse(syncedAt)) / 1000 : Infinity);
    for (const health of Object.values(SourceHealth)) {
      healths.set({ source, health }, Number(health === current));
    }
  }
}

async function addJobs(jobs: JobStore, gauge: NewGauge): Promise<void> {
  const labels = ['operation', 'status'];
  const open = gauge('sitegraph_jobs', 'Jobs that are queued or running.', ...labels);
  const ended = gauge('sitegraph_jobs_ended_last_hour', 'Jobs that ended lately.', ...labels);
  const wait = gauge('sitegraph_job_wait_seconds', 'The age of the oldest queued job, or 0.');

  const now = Date.now();
  const counts = await jobs.counts(now - HOUR_MS);

  const waits = [0];
  for (const row of counts.open) {
    open.set({ operation: row.operation, status: row.status }, row.count);
    if (row.status === JobStatus.QUEUED) waits.push((now - row.oldest) / 1000);
  }
  wait.set(Math.max(...waits));
  for (const row of counts.ended) {
    ended.set({ operation: row.operation, status: row.status }, row.count);
  }
}

async function addFiles(sources: Sources, reader: IndexReader, gauge: NewGauge): Promise<void> {
  const files = gauge('sitegraph_stored_files', 'The files that `usage` counts.', 'source');
  const bytes = gauge('sitegraph_stored_bytes', 'The known sizes of those files.', 'source');

  const filter = liveFilesAt(sources.all);
  const by = { site: false, project: false, source: true, kind: false };
  const rows = await reader.usage({ filter, within: [], by, siteIds: null });
  for (const name of filter.sources) {
    const row = rows.find(({ source }) => source === name);
    const labels = { source: name || OWN_FILES };
    files.set(labels, row?.files ?? 0);
    bytes.set(labels, row?.bytes ?? 0);
  }
}

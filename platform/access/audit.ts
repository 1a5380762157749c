import type { Tables } from '../db/tables.js';
import type { JobRecord } from '../jobs/job.js';
import type { Platform } from '../platform.js';
import { randomId } from '../values/ids.js';
import { type AuditOutcome, outcomeOfJob } from './audit-outcomes.js';
import type { Caller } from './caller.js';

export { AuditOutcome } from './audit-outcomes.js';

export interface AuditEvent {
  caller: Pick<Caller, 'id' | 'name'>;
  operation: string;
  requestId?: string;
  input: unknown;
  /** The payload, of which only ids are kept. If it holds a job, that job decides the outcome. */
  result?: unknown;
  outcome: AuditOutcome;
  code?: string;
}

/** Inputs hold passwords and whole files, so only what says who or what was meant is kept. */
const identifying = /^(id|ids|source|name|username|scopes|allSites|format)$|Ids?$/;
const MAX_TEXT = 255;
const MAX_LIST = 100;

/** A mutation that has taken effect is not undone for want of its entry, so a failure is only logged. */
export async function audit({ db, log }: Platform, event: AuditEvent): Promise<void> {
  const job = jobOf(event);
  const { outcome, code } = job ? outcomeOfJob(job) : event;
  const row: Tables['audit_entries'] = {
    id: randomId('AuditEntry'),
    at: Date.now(),
    caller_id: event.caller.id,
    caller_name: JSON.stringify(event.caller.name),
    operation: event.operation,
    request_id: event.requestId ?? null,
    outcome,
    code: code ?? null,
    job_id: job?.id ?? null,
    subject: JSON.stringify(subjectOf(event.input)),
    result_ids: JSON.stringify(idsIn(event.result)),
  };
  await db.write
    .insertInto('audit_entries')
    .values(row)
    .execute()
    .catch((error: unknown) =>
      log.error({ err: error, entry: row }, 'could not write to the audit log'),
    );
}

/** `cancelJob` also answers with a job, but has done its own work by then. */
function jobOf({ operation, result }: AuditEvent): JobRecord | null | undefined {
  if (operation === 'cancelJob') return undefined;
  return (result as { job?: JobRecord | null } | undefined)?.job;
}

function subjectOf(input: unknown): Record<string, unknown> {
  const clip = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.slice(0, MAX_LIST).map(clip);
    if (typeof value === 'string') return value.slice(0, MAX_TEXT);
    return typeof value === 'object' ? null : value;
  };
  const kept = Object.entries(input ?? {}).filter(([key]) => identifying.test(key));
  return Object.fromEntries(kept.map(([key, value]) => [key, clip(value)]));
}

function idsIn(payload: unknown): string[] {
  const values: unknown[] = Object.values(payload ?? {});
  return values.flatMap((value) =>
    typeof value === 'object' && value && 'id' in value ? String(value.id) : [],
  );
}

import type { Logger } from 'pino';
import { withoutKeySecrets } from '../access/api-keys.js';
import type { Database } from '../db/database.js';
import { type KeysetSlice, keysetSlice, type KeysetWindow } from '../db/keyset.js';
import type { Tables } from '../db/tables.js';
import type { JobRecord } from '../jobs/job.js';
import { randomId } from '../values/ids.js';
import { isoTime } from '../values/times.js';
import { type AuditOutcome, outcomeOfJob, settleAuditEntries } from './outcomes.js';
import type { Caller } from '../access/caller.js';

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

export interface AuditRecord {
  id: string;
  at: string;
  callerId: string;
  callerName: string;
  operation: string;
  subject: unknown;
  resultIds: string[];
  outcome: string;
  code: string | null;
  requestId: string | null;
}

export interface AuditFilter {
  callerId?: string | null;
  operation?: string | null;
  since?: string | null;
  outcome?: AuditOutcome | null;
}

/** Inputs hold passwords and whole files, so only the fields that identify something are kept. */
const identifying = /^(id|ids|source|name|username|scopes|allSites|format)$|Ids?$/;
const MAX_TEXT = 255;
const MAX_LIST = 100;

/** The audit log, which has an entry for every mutation that was sent. */
export class AuditLog {
  constructor(
    private readonly db: Database,
    private readonly log: Logger,
  ) {}

  /** A failure is only logged, since the mutation has already taken effect. */
  async record(event: AuditEvent): Promise<void> {
    const { db, log } = this;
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

  /** Lists entries newest first. */
  async list(
    { callerId, operation, since, outcome }: AuditFilter,
    window: KeysetWindow,
  ): Promise<KeysetSlice<AuditRecord>> {
    await settleAuditEntries(this.db.write);
    let all = this.db.read.selectFrom('audit_entries').selectAll();
    if (callerId != null) all = all.where('caller_id', '=', callerId);
    if (operation != null) all = all.where('operation', '=', operation);
    if (since != null) all = all.where('at', '>=', Date.parse(since));
    if (outcome != null) all = all.where('outcome', '=', outcome);
    return keysetSlice(all, window, { time: 'at', direction: 'desc', recordOf });
  }

  /** Gives each pending entry whose job has ended that job's outcome. */
  settle(): Promise<void> {
    return settleAuditEntries(this.db.write);
  }

  /** Deletes the entries from before `time`, and counts them. */
  async expire(time: number): Promise<number> {
    const old = this.db.write.deleteFrom('audit_entries').where('at', '<', time);
    return Number((await old.executeTakeFirstOrThrow()).numDeletedRows);
  }
}

function recordOf(row: Tables['audit_entries']): AuditRecord {
  return {
    id: row.id,
    at: isoTime(row.at),
    callerId: row.caller_id,
    callerName: JSON.parse(row.caller_name) as string,
    operation: row.operation,
    subject: JSON.parse(row.subject) as unknown,
    resultIds: JSON.parse(row.result_ids) as string[],
    outcome: row.outcome,
    code: row.code,
    requestId: row.request_id,
  };
}

/** `cancelJob` also answers with a job, but has done its own work by then. */
function jobOf({ operation, result }: AuditEvent): JobRecord | null | undefined {
  if (operation === 'cancelJob') return undefined;
  return (result as { job?: JobRecord | null } | undefined)?.job;
}

function subjectOf(input: unknown): Record<string, unknown> {
  const clip = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.slice(0, MAX_LIST).map(clip);
    if (typeof value === 'string') return withoutKeySecrets(value).slice(0, MAX_TEXT);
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

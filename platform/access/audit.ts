import type { Tables } from '../db/tables.js';
import { randomId } from '../ids.js';
import type { Platform } from '../platform.js';
import type { Caller } from './caller.js';

export enum AuditOutcome {
  SUCCEEDED = 'SUCCEEDED',
  REFUSED = 'REFUSED',
  FAILED = 'FAILED',
}

export interface AuditEvent {
  caller: Pick<Caller, 'id' | 'name'>;
  operation: string;
  requestId?: string;
  input: unknown;
  /** The payload, of which only ids are kept. */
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
  const row: Tables['audit_entries'] = {
    id: randomId('AuditEntry'),
    at: Date.now(),
    caller_id: event.caller.id,
    caller_name: JSON.stringify(event.caller.name),
    operation: event.operation,
    request_id: event.requestId ?? null,
    outcome: event.outcome,
    code: event.code ?? null,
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

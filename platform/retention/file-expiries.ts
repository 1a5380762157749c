// When retention deletes each of the files that the gateway holds.
import { readCounters } from '../db/counters.js';
import type { Database } from '../db/database.js';
import type { HeldFileRow, IndexReader } from '../index/index-reader.js';
import type { FileItem } from '../index/items.js';
import type { PlatformSettings } from '../settings.js';

type Retention = PlatformSettings['retention'];

/** An upload URL lasts for up to 25 hours, so an upload that is unfinished after this never will be. */
export const ABANDONED_MS = 26 * 3_600_000;

/** Returns the time after which a file is deleted, or infinity if nothing deletes it by itself. */
export function dueTimeOf(
  { file: { held }, isListed, createdAt, changedAt }: HeldFileRow,
  { uploads, results }: Retention,
): number {
  if (!held?.blob) return changedAt + ABANDONED_MS;
  // A companion is deleted with its model.
  if (!isListed) return Infinity;
  // An upload's age counts from its last byte. A result's counts from its creation, because its row
  // also changes when it becomes outdated.
  if (held.isResult) return (createdAt ?? changedAt) + (results ?? Infinity);
  return changedAt + (uploads ?? Infinity);
}

export class FileExpiries {
  constructor(
    private readonly db: Database,
    private readonly reader: IndexReader,
    private readonly retention: Retention,
  ) {}

  /** Returns the time from which each of these held files may be deleted, or null for never. */
  async of(files: readonly FileItem[]): Promise<(number | null)[]> {
    const ids = files.map(({ id, held }) => held?.modelId ?? id);
    const [rows, { retention_paused_until: pausedUntil = 0 }] = await Promise.all([
      this.reader.heldFiles(ids),
      readCounters(this.db.read),
    ]);
    const dueTimes = new Map(rows.map((row) => [row.file.id, dueTimeOf(row, this.retention)]));
    return ids.map((id) => {
      const time = Math.max(dueTimes.get(id) ?? Infinity, pausedUntil);
      return Number.isFinite(time) ? time : null;
    });
  }
}

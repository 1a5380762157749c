import { DAY_MS } from '../../platform/history/periods.js';
import { liveFilesAt } from '../../platform/index/usage.js';
import type { Platform } from '../../platform/platform.js';
import { isoTime } from '../../platform/values/times.js';

const DAYS = 30;

/** Gives `usageHistory` a month in which the demo's files arrive, a few a day and oldest first. */
export async function inventPast({ reader, statuses, usageHistory }: Platform): Promise<void> {
  const filter = liveFilesAt(await statuses.all());
  const order = { column: 'updated_at', isDescending: false, isFiltered: false } as const;
  const [files] = await reader.pages(
    { type: 'File', filter, within: [], ...order },
    ['all'],
    10_000,
  );
  const times = files.flatMap(([value]) => (typeof value === 'number' ? value : []));
  for (let day = 1; day <= DAYS; day++) {
    const updatedBefore = isoTime(times[Math.floor((times.length * day) / (DAYS + 1))]);
    await usageHistory.snapshot(Date.now() - (DAYS + 1 - day) * DAY_MS, { updatedBefore });
  }
}

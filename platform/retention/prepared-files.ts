// Deletes views, buildings and pictures soon after their files go, however that comes about.
import { INDEX_CHANGED } from '../index/index-writer.js';
import { restFor } from '../runtime/abort.js';
import type { Chore } from '../services.js';
import { wakeUps } from '../stores/events.js';

/** A sync changes the index all the time, so each round is followed by a rest this many times as long. */
const REST_FACTOR = 20;
const LEAST_REST_MS = 250;

export const tidyPreparedFiles: Chore = async (platform) => {
  const { events, reader, views, buildings, pictures, log, stopping } = platform;
  let tidiedAt: number | undefined;
  for await (const _ of wakeUps(events, INDEX_CHANGED, stopping)) {
    const began = performance.now();
    try {
      const latest = await reader.latestChange();
      if (latest === tidiedAt) continue;
      await views.tidy();
      await buildings.tidy();
      await pictures.tidy();
      tidiedAt = latest;
    } catch (error) {
      if (!stopping.aborted)
        log.warn({ err: error }, 'could not delete unused views, buildings and pictures');
    }
    const rest = Math.min(
      Math.max((performance.now() - began) * REST_FACTOR, LEAST_REST_MS),
      10_000,
    );
    await restFor(rest, stopping);
  }
};

import { z } from 'zod';
import type { AccessSettings } from './access/callers.js';
import { byteCount, duration, durationOrNever } from './values.js';
import type { SourceSettings } from './vendor/sources.js';

/** The sections of the configuration that the platform reads. */
export const platformSections = {
  jobs: z
    .strictObject({
      /** How long one attempt at a job may run. */
      deadline: duration.pipe(z.number().max(2 ** 31 - 1, 'expected at most 24d')).prefault('2h'),
    })
    .prefault({}),
  retention: z
    .strictObject({
      uploads: durationOrNever.prefault('7d'),
      results: durationOrNever.prefault('30d'),
      jobs: durationOrNever.prefault('30d'),
      /** How long a deletion stays in `changes`. */
      deletions: durationOrNever.prefault('30d'),
    })
    .prefault({}),
  limits: z
    .strictObject({
      uploadSize: byteCount.prefault('5GiB'),
      /** Of one GraphQL request. */
      bodySize: byteCount.prefault('16MiB'),
    })
    .prefault({}),
};

export interface PlatformSettings extends z.output<z.ZodObject<typeof platformSections>> {
  dataDir: string;
  sources: SourceSettings[];
  access: AccessSettings;
  /** The current secret, then any earlier ones. With none, one is generated. */
  secrets: string[];
}

// The schema of the platform's settings, with their defaults.
import { availableParallelism } from 'node:os';
import { z } from 'zod';
import type { AccessSettings } from './access/callers.js';
import { jwtSettings } from './access/jwt.js';
import { databaseUrl, redisUrl, storageUrl } from './stores/store-urls.js';
import { byteCount, duration, durationOrNever, timeout, wholeNumber } from './values/schemas.js';
import type { SourceSettings } from './vendor/sources.js';

/** The sections of the configuration that the platform reads. */
export const platformSections = {
  database: databaseUrl.optional(),
  redis: redisUrl.optional(),
  storage: storageUrl.optional(),
  jwt: jwtSettings.optional(),
  jobs: z
    .strictObject({
      /** How long one attempt at a job may run. */
      deadline: timeout.prefault('2h'),
    })
    .prefault({}),
  mesh: z
    .strictObject({
      /**
       * How many models are worked on at once. The default is at least two, so that a large one
       * blocks no other.
       */
      processes: wholeNumber.prefault(Math.min(Math.max(availableParallelism() - 1, 2), 4)),
      /** The memory cap of each process. Node itself takes half of the minimum. */
      memory: byteCount.pipe(z.number().min(2 ** 27, 'expected at least 128MiB')).prefault('2GiB'),
      /** The time cap of one task, not counting its wait for a process or for a vendor's bytes. */
      time: timeout.prefault('10m'),
      /** The largest model that is drawn for its `thumbnailUrl`. */
      thumbnailLimit: byteCount.prefault('100MiB'),
      /** The most that all the pictures behind `thumbnailUrl` may take together. */
      pictureStorage: byteCount.prefault('2GiB'),
      /** The most that all the models behind `viewUrl` may take together. */
      viewStorage: byteCount.prefault('10GiB'),
      /** The most that all the elements and properties behind `bim` may take together. */
      buildingStorage: byteCount.prefault('10GiB'),
    })
    .prefault({}),
  retention: z
    .strictObject({
      uploads: durationOrNever.prefault('7d'),
      results: durationOrNever.prefault('30d'),
      jobs: durationOrNever.prefault('30d'),
      webhookDeliveries: durationOrNever.prefault('30d'),
      auditLog: durationOrNever.prefault('365d'),
      activity: durationOrNever.prefault('400d'),
      usageHistory: durationOrNever.prefault('1100d'),
      /** How long a deletion stays in `changes`. */
      deletions: durationOrNever.prefault('30d'),
    })
    .prefault({}),
  webhooks: z
    .strictObject({
      /** The private, loopback or link-local networks that a webhook may reach all the same. */
      allowedNetworks: z
        .array(z.union([z.cidrv4(), z.cidrv6()], 'expected a network such as 10.0.0.0/8'))
        .default([]),
      /** The wait before each further attempt. */
      retryDelays: z.array(duration).prefault(['5s', '5m', '30m', '2h', '5h', '10h', '14h', '20h']),
      timeout: timeout.prefault('15s'),
    })
    .prefault({}),
  limits: z
    .strictObject({
      uploadSize: byteCount.prefault('5GiB'),
      /** The largest body of one GraphQL request. */
      bodySize: byteCount.prefault('16MiB'),
      documentSize: byteCount.prefault('1MiB'),
      tokens: wholeNumber.prefault(20_000),
      depth: wholeNumber.prefault(20),
      fields: wholeNumber.prefault(1500),
      aliases: wholeNumber.prefault(100),
      variableDepth: wholeNumber.prefault(100),
      variableValues: wholeNumber.prefault(500_000),
      variableNumbers: wholeNumber.prefault(5_000_000),
      cost: wholeNumber.prefault(250_000),
      answerFields: wholeNumber.prefault(400_000),
      answerSize: byteCount.prefault('16MiB'),
      /** This limits unauthenticated requests from each address. */
      strangersPerMinute: wholeNumber.prefault(600),
      // The limits below apply to each key.
      costPerMinute: wholeNumber.prefault(2_000_000),
      openRequests: wholeNumber.prefault(1000),
      subscriptions: wholeNumber.prefault(100),
      queuedJobs: wholeNumber.prefault(1000),
      storedBytes: byteCount.prefault('100GiB'),
      webhooks: wholeNumber.prefault(10),
      /** How many messages may be pending for one of its webhooks. */
      webhookBacklog: wholeNumber.prefault(5000),
      redeliveriesPerMinute: wholeNumber.prefault(30),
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

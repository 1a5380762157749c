import type Keyv from 'keyv';
import type { RateLimiterAbstract } from 'rate-limiter-flexible';
import type { Database } from '../db/database.js';
import type { Locks } from '../db/locks.js';
import type { BlobStore } from '../files/blob-store.js';
import type { JobRunner } from '../jobs/job-runner.js';
import type { JobQueue } from '../jobs/local-queue.js';
import type { Events } from './events.js';

/** The storage behind the platform: local on one machine, and shared in a cluster. */
export interface Stores {
  db: Database;
  blobStore: BlobStore;
  cache: Keyv<string>;
  events: Events;
  locks: Locks;
  rateLimiter(options: { points: number; duration: number }): RateLimiterAbstract;
  /** Makes the queue that hands this process's runner its jobs. */
  queueFor(runner: JobRunner): JobQueue;
  close(): Promise<void>;
}

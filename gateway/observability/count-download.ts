import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Caller } from '../../platform/access/caller.js';
import type { ActivityLog } from '../../platform/history/activity-log.js';

/** Counts a streamed body as it is sent, so that a download which breaks off counts in part. */
export function countDownload(activity: ActivityLog, caller: Caller, { raw }: FastifyReply): void {
  raw.once('pipe', (body: Readable) =>
    body.on('data', ({ length }: Buffer) => activity.count(caller, 'downloaded_bytes', length)),
  );
}

import { z } from 'zod';
import { timestamp } from '../../../platform/values/times.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import {
  type Bucket,
  DashClient,
  type Found,
  OFFSET_CEILING,
  type Search,
  type Window,
} from '../api.js';
import type { DashDownloadEvent } from './types.js';

const eventWire = z
  .object({
    id: z.string(),
    assetId: z.string(),
    assetFileId: z.string().nullish(),
    dateTime: timestamp,
    downloadType: z.string(),
    downloadDescription: z.string().nullish(),
    downloadPresetId: z.string().nullish(),
    userData: z.object({
      type: z.string(),
      userId: z.string().nullish(),
      userEmail: z.string().nullish(),
    }),
  })
  .transform(({ id, dateTime, userData: { type, ...user }, ...rest }) => ({
    ...rest,
    ...user,
    eventId: id,
    downloadedAt: dateTime,
    userType: type,
  }));

const path = '/asset-download-event-searches';

export class DownloadEventsClient extends DashClient {
  /**
   * Download events have no scroll, so paging stops at `OFFSET_CEILING`. The total still counts
   * them all.
   */
  page(search: Search, { offset, limit }: Window): Promise<Found<Unbound<DashDownloadEvent>>> {
    const from = Math.min(offset, OFFSET_CEILING);
    return this.search(path, eventWire, search, {
      offset: from,
      limit: Math.min(limit, OFFSET_CEILING - from),
    });
  }

  aggregate(search: Search, fields: string[]): Promise<Bucket[][]> {
    return this.countBy(path, search, fields);
  }
}

import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { api1IdOf, type Identified } from '../ids.js';
import { ACCOUNT, type AccountPath, type InferredRoutes } from '../routes.js';
import { day, optionalText } from '../wire.js';
import type { CintooProjectActivity, CintooUsage, CintooUserActivity } from './types.js';

const projectActivityWire = z.object({
  projectId: z.string(),
  projectName: z.string(),
  lastAccessedDate: day.nullish(),
});

const userActivityWire = z
  .object({ userId: z.string(), userEmail: optionalText, lastActivityDate: day.nullish() })
  .transform(({ userEmail, ...rest }) => ({ ...rest, email: userEmail }));

const count = z.int().nullish();
const usageWire = z
  .object({
    date: day,
    userId: z.string(),
    firstName: optionalText,
    lastName: optionalText,
    email: optionalText,
    company: optionalText,
    projectId: z.string(),
    projectName: optionalText,
    scansUploaded: count,
    scansDownload: count,
    '360ImagesUploaded': count,
    cropsDownloaded: count,
    unifiedMeshesCreated: count,
    tagsUploaded: count,
    tagsDownloaded: count,
  })
  .transform(({ scansDownload, '360ImagesUploaded': geoImagesUploaded, ...rest }) => ({
    ...rest,
    scansDownloaded: scansDownload,
    geoImagesUploaded,
  }));

/** The two reports of activity exist only in API 1, so they take and give its ids. */
export class ReportsClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly routes: InferredRoutes,
  ) {}

  projectActivity(
    account: Identified,
    { subscription, project }: { subscription?: Identified; project?: Identified } = {},
  ): Promise<Records<Unbound<CintooProjectActivity>>> {
    return this.http.get(this.routes.projectActivity, recordsOf(projectActivityWire), {
      params: { accountId: api1IdOf(account) },
      query: {
        subscriptionId: subscription && api1IdOf(subscription),
        projectId: project && api1IdOf(project),
      },
    });
  }

  userActivity(account: Identified): Promise<Records<Unbound<CintooUserActivity>>> {
    const params = { accountId: api1IdOf(account) };
    return this.http.get(this.routes.userActivity, recordsOf(userActivityWire), { params });
  }

  /** Cintoo's document gives the rows as the answer, but also speaks of a redirect to them. */
  usage(
    params: AccountPath & { subscriptionId: string },
    query: { from?: string | null; until?: string | null; includeDeleted?: boolean | null },
  ): Promise<Records<Unbound<CintooUsage>>> {
    const path = `${ACCOUNT}/subscriptions/{subscriptionId}/usage-report`;
    return this.http.get(path, recordsOf(usageWire), { params, query });
  }
}

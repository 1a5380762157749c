import { z } from 'zod';
import { timestamp } from '../../../platform/values/times.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { ACCOUNT, type AccountPath } from '../routes.js';
import { auditFields, flagOrFalse, identity, listOf, optionalText } from '../wire.js';
import type { CintooAccount, CintooSubscription } from './types.js';

const regionWire = z
  .object({
    id: z.string(),
    name: z.string(),
    provider: optionalText,
    countryCode: optionalText,
    default: flagOrFalse,
  })
  .transform(({ id, default: isDefault, ...rest }) => ({ ...rest, key: id, isDefault }));

const accountWire = z.object({
  ...identity,
  ...auditFields,
  name: z.string(),
  ownerId: optionalText,
  permissions: z.preprocess(
    (value) => value ?? {},
    z.object({
      isOwner: flagOrFalse,
      isAdmin: flagOrFalse,
      isManager: flagOrFalse,
      isProjectLister: flagOrFalse,
    }),
  ),
  regions: listOf(regionWire),
});

const subscriptionWire = z
  .object({
    ...identity,
    ...auditFields,
    name: optionalText,
    isActive: flagOrFalse,
    isTrial: flagOrFalse,
    start: timestamp.nullish(),
    end: timestamp.nullish(),
    scanCapacity: z.number().nullish(),
    tagCapacity: z.number().nullish(),
    geoImageCapacity: z.number().nullish(),
  })
  .transform(({ start, end, ...rest }) => ({ ...rest, startsAt: start, endsAt: end }));

const loggedWire = z.object({ success: z.boolean() }).transform(({ success }) => success);

export class AccountsClient {
  constructor(
    private readonly http: VendorHttp,
    /** If it is set, the source is limited to this account. */
    private readonly onlyId?: string,
  ) {}

  isSignedIn(): Promise<boolean> {
    return this.http.get('/api/isLogged', loggedWire, { fresh: true });
  }

  async list(): Promise<Records<Unbound<CintooAccount>>> {
    if (this.onlyId) return { items: [await this.get(this.onlyId)], skipped: [] };
    return this.http.get('/api/2/accounts', recordsOf(accountWire));
  }

  get(accountId: string): Promise<Unbound<CintooAccount>> {
    return this.http.get(ACCOUNT, accountWire, { params: { accountId } });
  }

  subscriptions(params: AccountPath): Promise<Records<Unbound<CintooSubscription>>> {
    return this.http.get(`${ACCOUNT}/subscriptions`, recordsOf(subscriptionWire), { params });
  }

  subscription(account: AccountPath, subscriptionId: string): Promise<Unbound<CintooSubscription>> {
    const params = { ...account, subscriptionId };
    return this.http.get(`${ACCOUNT}/subscriptions/{subscriptionId}`, subscriptionWire, { params });
  }
}

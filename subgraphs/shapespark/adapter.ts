import { z } from 'zod';
import type { Gap, Listing } from '../../platform/index/listings.js';
import type { CheckResult, SourceTools, VendorAdapter } from '../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { probe } from '../../platform/vendor/probe.js';
import { ShapesparkApi } from './api.js';
import { ShapesparkCredentials } from './credentials.js';
import { listEverything } from './listing.js';
import type { ShapesparkSettings } from './settings.js';
import { RosterStore } from './users/roster.js';

const complaint = z.object({ code: z.string().nullish(), message: z.string().nullish() });

export class ShapesparkAdapter implements VendorAdapter<null> {
  readonly hostsScenes = true;
  readonly http: VendorHttp;
  readonly roster: RosterStore;
  readonly credentials: ShapesparkCredentials;

  constructor(
    readonly settings: ShapesparkSettings,
    tools: SourceTools,
  ) {
    this.http = tools.http({ baseUrl: settings.baseUrl, complaint });
    this.roster = new RosterStore(settings.tokens, tools);
    this.credentials = new ShapesparkCredentials(settings, this.roster);
  }

  /** For a sync or a job. It reads nothing from the cache. */
  apiUntil(signal: AbortSignal): ShapesparkApi {
    return new ShapesparkApi(this.http.until(signal), this.credentials);
  }

  list(signal: AbortSignal): AsyncIterable<Listing<null> | Gap> {
    return listEverything(this.apiUntil(signal), this.roster, signal);
  }

  async *check(): AsyncGenerator<CheckResult> {
    const api = new ShapesparkApi(this.http, this.credentials);
    if (this.credentials.hasAdmin) yield* probe('GET /users/', () => api.users.list());
    for (const username of (await this.roster.read()).tokenHolders) {
      yield* probe(`GET /scenes/ as ${username}`, () => api.scenes.list(username));
    }
  }
}

import { z } from 'zod';
import type { Gap, Listing } from '../../platform/index/listings.js';
import type { CheckResult, SourceTools, VendorAdapter } from '../../platform/vendor/adapter.js';
import { basicAuthorization, fixedCredentials } from '../../platform/vendor/credentials.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { probe } from '../../platform/vendor/probe.js';
import { gapsOf } from '../../platform/vendor/records.js';
import { ScenesClient } from './scenes/client.js';
import { sceneListing } from './scenes/listing.js';
import type { ShapesparkSettings } from './vendor.js';

const complaint = z.object({ code: z.string().nullish(), message: z.string().nullish() });

export class ShapesparkAdapter implements VendorAdapter<null> {
  readonly http: VendorHttp;

  constructor(
    private readonly settings: ShapesparkSettings,
    tools: SourceTools,
  ) {
    const { baseUrl, username, token } = settings;
    const advice = 'Check "username" and "token" in the configuration.';
    const credentials = fixedCredentials(() => basicAuthorization(username, token), advice);
    this.http = tools.http({ baseUrl, credentials, complaint });
  }

  async *list(signal: AbortSignal): AsyncGenerator<Listing<null> | Gap> {
    const { username } = this.settings;
    const scenes = await new ScenesClient(this.http.until(signal)).list();
    yield { type: 'Project', key: username, name: username, ref: null };
    yield* scenes.items.map((scene) => sceneListing(username, scene));
    const key = z.object({ name: z.string() }).transform(({ name }) => `${username}/${name}`);
    yield* gapsOf(scenes, { of: 'Scene', projectKey: username }, key);
  }

  async *check(): AsyncGenerator<CheckResult> {
    yield* probe('GET /scenes/', () => new ScenesClient(this.http).list());
  }
}

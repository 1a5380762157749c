import { z } from 'zod';
import { notFound } from '../../platform/errors/errors.js';
import type { Download } from '../../platform/files/content.js';
import type { Item, ProjectItem } from '../../platform/index/items.js';
import type { Gap, Listing } from '../../platform/index/listings.js';
import type {
  CheckResult,
  OpenOptions,
  Refusal,
  SourceTools,
  VendorAdapter,
} from '../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { ShapesparkApi } from './api.js';
import { checkRoutes } from './check.js';
import { noTokenFor, ShapesparkCredentials } from './credentials.js';
import { listEverything } from './listing.js';
import type { ShapesparkSettings } from './settings.js';
import { RosterStore } from './users/roster.js';
import { ShapesparkWriteCheck } from './write-check.js';

const errorBody = z.object({ code: z.string().nullish(), message: z.string().nullish() });

export class ShapesparkAdapter implements VendorAdapter<null> {
  readonly hostsScenes = true;
  readonly http: VendorHttp;
  readonly roster: RosterStore;
  readonly credentials: ShapesparkCredentials;
  readonly writeCheck: ShapesparkWriteCheck = new ShapesparkWriteCheck(this);

  constructor(
    readonly settings: ShapesparkSettings,
    readonly tools: SourceTools,
  ) {
    this.http = tools.http({ baseUrl: settings.baseUrl, errorBody });
    this.roster = new RosterStore(settings.tokens, tools);
    this.credentials = new ShapesparkCredentials(settings, this.roster);
  }

  /** Returns clients for a sync or a job, which read nothing from the cache. */
  api(signal?: AbortSignal): ShapesparkApi {
    const http = signal ? this.http.until(signal) : this.http;
    return new ShapesparkApi(http, this.credentials);
  }

  list(signal: AbortSignal): AsyncIterable<Listing<null> | Gap> {
    return listEverything(this.api(signal), this.roster, signal);
  }

  async openThumbnail({ publicThumbnailUrl }: Item, options: OpenOptions): Promise<Download> {
    if (!publicThumbnailUrl) throw notFound('thumbnail', ['id']);
    return this.http.download(publicThumbnailUrl, options);
  }

  /** The admin lists every user, but only a user's own token can import a scene. */
  async refusalIn({ externalId }: ProjectItem): Promise<Refusal | undefined> {
    return (await this.credentials.hasToken(externalId)) ? undefined : noTokenFor(externalId);
  }

  async *check(): AsyncGenerator<CheckResult> {
    yield* checkRoutes(this.api(), (await this.roster.read()).tokenHolders);
  }
}

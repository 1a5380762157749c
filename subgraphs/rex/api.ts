import type { VendorHttp } from '../../platform/vendor/http.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import { FilesClient } from './files/client.js';
import { ProjectsClient } from './projects/client.js';
import { ReferencesClient } from './references/client.js';
import { SharesClient } from './shares/client.js';
import { UsersClient } from './users/client.js';

/** Holds the clients of one source. `http` decides whether they cache and when they abort. */
export class RexApi {
  readonly users: UsersClient;
  readonly projects: ProjectsClient;
  readonly shares: SharesClient;
  readonly files: FilesClient;
  readonly references: ReferencesClient;

  constructor(
    readonly http: VendorHttp,
    readonly onSkipped: SkipHandler,
  ) {
    this.users = new UsersClient(http);
    this.projects = new ProjectsClient(http);
    this.shares = new SharesClient(http);
    this.files = new FilesClient(http);
    this.references = new ReferencesClient(http);
  }

  until(signal: AbortSignal): RexApi {
    return new RexApi(this.http.until(signal), this.onSkipped);
  }
}

import type { VendorHttp } from '../../platform/vendor/http.js';
import type { Reporter } from '../../platform/vendor/reporters.js';
import { FilesClient } from './files/client.js';
import { ProjectsClient } from './projects/client.js';
import { ReferencesClient } from './references/client.js';
import { SharesClient } from './shares/client.js';
import { UsersClient } from './users/client.js';

/** The clients of one source. Whether they cache, and when they give up, is up to `http`. */
export class RexApi {
  readonly users: UsersClient;
  readonly projects: ProjectsClient;
  readonly shares: SharesClient;
  readonly files: FilesClient;
  readonly references: ReferencesClient;

  constructor(
    readonly http: VendorHttp,
    readonly report: Reporter,
  ) {
    this.users = new UsersClient(http);
    this.projects = new ProjectsClient(http);
    this.shares = new SharesClient(http);
    this.files = new FilesClient(http);
    this.references = new ReferencesClient(http);
  }

  until(signal: AbortSignal): RexApi {
    return new RexApi(this.http.until(signal), this.report);
  }
}

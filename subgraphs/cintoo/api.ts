import type { VendorHttp } from '../../platform/vendor/http.js';
import { AccountsClient } from './accounts/client.js';
import { FilesClient } from './files/client.js';
import { ProjectsClient } from './projects/client.js';
import type { CintooSettings } from './vendor.js';
import { WorkzonesClient } from './workzones/client.js';

/** A client for each of Cintoo's resources, over one view of the source's HTTP. */
export class CintooApi {
  readonly accounts: AccountsClient;
  readonly projects: ProjectsClient;
  readonly workzones: WorkzonesClient;
  readonly files: FilesClient;

  constructor(http: VendorHttp, { accountId, baseUrl, routes }: CintooSettings) {
    this.accounts = new AccountsClient(http, accountId);
    this.projects = new ProjectsClient(http);
    this.workzones = new WorkzonesClient(http, routes);
    this.files = new FilesClient(http, baseUrl);
  }
}

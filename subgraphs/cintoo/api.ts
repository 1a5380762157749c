import type { VendorHttp } from '../../platform/vendor/http.js';
import { AccountsClient } from './accounts/client.js';
import { AnnotationsClient } from './annotations/client.js';
import { CoversClient } from './covers/client.js';
import { CropsClient } from './crops/client.js';
import { FilesClient } from './files/client.js';
import { GroupsClient } from './groups/client.js';
import { MeasurementsClient } from './measurements/client.js';
import { MembersClient } from './members/client.js';
import { ProjectsClient } from './projects/client.js';
import { ReportsClient } from './reports/client.js';
import { RolesClient } from './roles/client.js';
import { ShareLinksClient } from './share-links/client.js';
import { TagsClient } from './tags/client.js';
import { UsersClient } from './users/client.js';
import { ValuesClient } from './values/client.js';
import type { CintooSettings } from './vendor.js';
import { WorkzonesClient } from './workzones/client.js';

/** Holds a client for each of Cintoo's resources, over one view of the source's HTTP. */
export class CintooApi {
  readonly accounts: AccountsClient;
  readonly users: UsersClient;
  readonly roles: RolesClient;
  readonly groups: GroupsClient;
  readonly projects: ProjectsClient;
  readonly members: MembersClient;
  readonly workzones: WorkzonesClient;
  readonly files: FilesClient;
  readonly annotations: AnnotationsClient;
  readonly tags: TagsClient;
  readonly measurements: MeasurementsClient;
  readonly crops: CropsClient;
  readonly covers: CoversClient;
  readonly shareLinks: ShareLinksClient;
  readonly reports: ReportsClient;
  readonly values: ValuesClient;

  constructor(http: VendorHttp, { accountId, subscriptionId, baseUrl, routes }: CintooSettings) {
    this.accounts = new AccountsClient(http, accountId);
    this.users = new UsersClient(http);
    this.roles = new RolesClient(http);
    this.groups = new GroupsClient(http);
    this.projects = new ProjectsClient(http);
    this.members = new MembersClient(http);
    this.workzones = new WorkzonesClient(http, routes, subscriptionId);
    this.files = new FilesClient(http, baseUrl);
    this.annotations = new AnnotationsClient(http);
    this.tags = new TagsClient(http);
    this.measurements = new MeasurementsClient(http);
    this.crops = new CropsClient(http);
    this.covers = new CoversClient(http);
    this.shareLinks = new ShareLinksClient(http);
    this.reports = new ReportsClient(http, routes);
    this.values = new ValuesClient(http);
  }
}

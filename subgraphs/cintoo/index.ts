import { Subgraph } from '../../platform/graph/index.js';
import { AccountResolver, SubscriptionResolver } from './accounts/resolver.js';
import { ProjectAnnotationsResolver, WorkzoneAnnotationsResolver } from './annotations/lists.js';
import { AnnotationMutations } from './annotations/mutations.js';
import {
  AnnotationResolver,
  AttachmentResolver,
  CommentResolver,
  RequestedLinksResolver,
} from './annotations/resolver.js';
import { CintooAnnotation, CintooComment } from './annotations/types.js';
import { CoverMutations } from './covers/mutations.js';
import { CropMutations } from './crops/mutations.js';
import { CropResolver, ProjectCropsResolver, WorkzoneCropsResolver } from './crops/resolver.js';
import { CintooCrop } from './crops/types.js';
import { Asset, File, Issue, Project, Scene } from './entities.js';
import { exportJob } from './files/export-job.js';
import { ExportMutations } from './files/export-mutations.js';
import { FileMutations } from './files/mutations.js';
import {
  FileResolver,
  FilesPayloadResolver,
  ProjectFilesResolver,
  WorkzoneFilesResolver,
} from './files/resolver.js';
import { CintooFile } from './files/types.js';
import { uploadJob } from './files/upload-job.js';
import { GroupMutations } from './groups/mutations.js';
import { GroupResolver, UserGroupsResolver } from './groups/resolver.js';
import { CintooGroup } from './groups/types.js';
import {
  MeasurementResolver,
  ProjectMeasurementsResolver,
  WorkzoneMeasurementsResolver,
} from './measurements/resolver.js';
import { CintooMeasurement } from './measurements/types.js';
import { MemberMutations } from './members/mutations.js';
import { ProjectMutations } from './projects/mutations.js';
import { ProjectResolver } from './projects/resolver.js';
import { CintooProject } from './projects/types.js';
import { RootResolver } from './query.js';
import {
  ProjectActivityResolver,
  ReportsResolver,
  UserActivityResolver,
} from './reports/resolver.js';
import { SubscriptionUsageResolver, UsageResolver } from './reports/usage.js';
import { RoleMutations } from './roles/mutations.js';
import { CintooRole } from './roles/types.js';
import { ShareLinkMutations } from './share-links/mutations.js';
import { ProjectShareLinksResolver, ShareLinkResolver } from './share-links/resolver.js';
import { CintooShareLink } from './share-links/types.js';
import { BulkTagMutations } from './tags/bulk-mutations.js';
import { TagMutations } from './tags/mutations.js';
import {
  ProjectTagsResolver,
  TagListResolver,
  TagResolver,
  WorkzoneTagsResolver,
} from './tags/resolver.js';
import { CintooTag, CintooTagList } from './tags/types.js';
import { unifiedResolvers } from './unified.js';
import { authorsOf } from './users/authors.js';
import { UserMutations } from './users/mutations.js';
import { ValuesResolver } from './values/resolver.js';
import { cintooVendor } from './vendor.js';
import { placeOf } from './workzones/links.js';
import { WorkzoneMutations } from './workzones/mutations.js';
import { ProjectWorkzonesResolver, WorkzoneResolver } from './workzones/resolver.js';
import { CintooWorkzone } from './workzones/types.js';

const inWorkzones = [CintooFile, CintooAnnotation, CintooTagList, CintooMeasurement, CintooCrop];
const authored = [CintooRole, CintooGroup, CintooProject, CintooWorkzone, CintooComment, CintooTag];

export const cintoo = new Subgraph({
  name: 'cintoo',
  vendor: cintooVendor,
  jobs: [uploadJob, exportJob],
  resolvers: [
    RootResolver,
    ValuesResolver,
    AccountResolver,
    SubscriptionResolver,
    ReportsResolver,
    ProjectActivityResolver,
    UserActivityResolver,
    SubscriptionUsageResolver,
    UsageResolver,
    UserMutations,
    UserGroupsResolver,
    RoleMutations,
    GroupResolver,
    GroupMutations,
    ProjectResolver,
    ProjectMutations,
    MemberMutations,
    WorkzoneResolver,
    ProjectWorkzonesResolver,
    WorkzoneMutations,
    FileResolver,
    ProjectFilesResolver,
    WorkzoneFilesResolver,
    FileMutations,
    ExportMutations,
    FilesPayloadResolver,
    AnnotationResolver,
    CommentResolver,
    AttachmentResolver,
    RequestedLinksResolver,
    ProjectAnnotationsResolver,
    WorkzoneAnnotationsResolver,
    AnnotationMutations,
    TagListResolver,
    TagResolver,
    ProjectTagsResolver,
    WorkzoneTagsResolver,
    TagMutations,
    BulkTagMutations,
    MeasurementResolver,
    ProjectMeasurementsResolver,
    WorkzoneMeasurementsResolver,
    CropResolver,
    ProjectCropsResolver,
    WorkzoneCropsResolver,
    CropMutations,
    CoverMutations,
    ShareLinkResolver,
    ProjectShareLinksResolver,
    ShareLinkMutations,
    ...[...inWorkzones, CintooShareLink].map(placeOf),
    ...[...authored, ...inWorkzones].map(authorsOf),
    ...unifiedResolvers,
  ],
  orphanedTypes: [Project, Asset, File, Scene, Issue],
});

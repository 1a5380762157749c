import { Subgraph } from '../../platform/graph/index.js';
import { takeSnapshots } from '../../platform/history/take-snapshots.js';
import type { VendorDefinition } from '../../platform/vendor/adapter.js';
import { createArchiveJob } from './archives/archive-job.js';
import { ArchiveMutations } from './archives/create-archive.js';
import { AssetMutations } from './assets/asset-mutations.js';
import { assetResolvers } from './assets/asset-resolver.js';
import { capabilityResolvers } from './capabilities.js';
import { ChangeResolver } from './changes/change-resolver.js';
import { copyFileJob } from './copies/copy-job.js';
import { CopyMutations } from './copies/copy-mutations.js';
import { CopyResolver } from './copies/copy-resolver.js';
import { followCopies } from './copies/follower.js';
import { refreshCopyJob } from './copies/refresh-job.js';
import { RefreshMutations } from './copies/refresh-mutations.js';
import { registerVendors } from './enums.js';
import { ExpiryResolver } from './files/expiry-resolver.js';
import { FileResolver } from './files/file-resolver.js';
import { UploadResolver } from './files/upload-resolver.js';
import { ViewResolver } from './files/view-resolver.js';
import { IssueMutations } from './issues/issue-mutations.js';
import { issueResolvers } from './issues/issue-resolver.js';
import { JobMutations } from './jobs/job-mutations.js';
import { jobResolvers } from './jobs/job-resolver.js';
import { facetResolvers } from './lists/facets.js';
import { NodeResolver } from './node.js';
import { ProjectMutations } from './projects/project-mutations.js';
import { projectResolvers } from './projects/project-resolver.js';
import { exportSceneJob, ExportSceneMutations } from './scenes/export-scene.js';
import { sceneResolvers } from './scenes/scene-resolver.js';
import { SiteMutations } from './sites/site-mutations.js';
import { SitePictureResolver } from './sites/site-picture.js';
import { siteResolvers } from './sites/site-resolver.js';
import { SuggestionResolver } from './sites/suggestions.js';
import { SourceResolver, syncSourceJob } from './sources/source-resolver.js';
import { usageResolvers } from './usage/usage-resolver.js';

/** The unified graph. It learns of the vendors here, and names none itself. */
export function catalogOf(vendors: readonly VendorDefinition[]): Subgraph {
  registerVendors(vendors);
  return new Subgraph({
    name: 'catalog',
    resolvers: [
      NodeResolver,
      SourceResolver,
      ...projectResolvers,
      ProjectMutations,
      ...assetResolvers,
      ...facetResolvers,
      AssetMutations,
      FileResolver,
      ExpiryResolver,
      ViewResolver,
      UploadResolver,
      ArchiveMutations,
      CopyMutations,
      RefreshMutations,
      CopyResolver,
      ...sceneResolvers,
      ExportSceneMutations,
      ...issueResolvers,
      IssueMutations,
      ...siteResolvers,
      SitePictureResolver,
      SiteMutations,
      SuggestionResolver,
      ...capabilityResolvers,
      ChangeResolver,
      ...usageResolvers,
      ...jobResolvers,
      JobMutations,
    ],
    jobs: [syncSourceJob, copyFileJob, refreshCopyJob, exportSceneJob, createArchiveJob],
    chores: [followCopies, takeSnapshots],
  });
}

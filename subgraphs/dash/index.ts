import { Subgraph } from '../../platform/graph/index.js';
import { AccountMutations } from './account/mutations.js';
import { AccountQueryResolver } from './account/resolver.js';
import { editMetadataJob, transitionJob } from './assets/jobs.js';
import { AssetMutations } from './assets/mutations.js';
import { assetResolvers } from './assets/resolver.js';
import { jobResolvers } from './batches/resolver.js';
import { cacheIdResolvers } from './cache-ids.js';
import { CollectionMutations } from './collections/mutations.js';
import { collectionResolvers } from './collections/resolver.js';
import { CropAreaMutations } from './crop-areas/mutations.js';
import { cropAreaResolvers } from './crop-areas/resolver.js';
import { downloadJob, DownloadMutations } from './downloads/mutations.js';
import { downloadResolvers } from './downloads/resolver.js';
import { FieldMutations } from './fields/mutations.js';
import { fieldResolvers } from './fields/resolver.js';
import { linkJob, LinkMutations } from './links/mutations.js';
import { linkResolvers } from './links/resolver.js';
import { PortalMutations } from './portals/mutations.js';
import { portalResolvers } from './portals/resolver.js';
import { QueryResolver } from './query.js';
import { SavedSearchMutations } from './saved-searches/mutations.js';
import { savedSearchResolvers } from './saved-searches/resolver.js';
import { searchResolvers } from './search/resolver.js';
import { PresetQueryResolver } from './transformations/resolver.js';
import { uploadAssetJob, UploadMutations, uploadVersionJob } from './uploads/mutations.js';
import { UserMutations } from './users/mutations.js';
import { UserQueryResolver } from './users/resolver.js';
import { dashVendor } from './vendor.js';

export const dash = new Subgraph({
  name: 'dash',
  vendor: dashVendor,
  resolvers: [
    QueryResolver,
    ...searchResolvers,
    ...assetResolvers,
    ...fieldResolvers,
    ...collectionResolvers,
    ...cropAreaResolvers,
    ...downloadResolvers,
    ...linkResolvers,
    ...portalResolvers,
    ...savedSearchResolvers,
    ...jobResolvers,
    ...cacheIdResolvers,
    PresetQueryResolver,
    UserQueryResolver,
    AccountQueryResolver,
    UploadMutations,
    AssetMutations,
    FieldMutations,
    CollectionMutations,
    CropAreaMutations,
    DownloadMutations,
    LinkMutations,
    PortalMutations,
    SavedSearchMutations,
    UserMutations,
    AccountMutations,
  ],
  jobs: [uploadAssetJob, uploadVersionJob, editMetadataJob, transitionJob, downloadJob, linkJob],
});

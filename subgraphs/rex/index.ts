import { Subgraph } from '../../platform/graph/index.js';
import { uploadFileContent, uploadModel } from './delivery/jobs.js';
import { UploadMutations } from './delivery/mutations.js';
import { FileMutations } from './files/mutations.js';
import { FileQueries, FileResolver } from './files/resolver.js';
import { ProjectMutations } from './projects/mutations.js';
import { ProjectQueries, ProjectResolver } from './projects/resolver.js';
import { RexQueryResolver } from './query.js';
import { ReferenceMutations } from './references/mutations.js';
import { ReferenceQueries, ReferenceResolver } from './references/resolver.js';
import { ResourceResolver } from './resource-resolver.js';
import { ShareMutations } from './shares/mutations.js';
import {
  UnifiedAssetResolver,
  UnifiedFileResolver,
  UnifiedProjectResolver,
  UnifiedSceneResolver,
} from './unified.js';
import { rexVendor } from './vendor.js';

export const rex = new Subgraph({
  name: 'rex',
  vendor: rexVendor,
  resolvers: [
    RexQueryResolver,
    ResourceResolver,
    ProjectQueries,
    ProjectResolver,
    FileQueries,
    FileResolver,
    ReferenceQueries,
    ReferenceResolver,
    UnifiedProjectResolver,
    UnifiedAssetResolver,
    UnifiedFileResolver,
    UnifiedSceneResolver,
    ProjectMutations,
    ShareMutations,
    FileMutations,
    ReferenceMutations,
    UploadMutations,
  ],
  jobs: [uploadFileContent, uploadModel],
});

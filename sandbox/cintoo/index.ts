import { buildings as demoBuildings } from '../buildings/index.js';
import { startStandIn, type StandIn, type VendorOptions } from '../kit/index.js';
import { addAccounts } from './accounts.js';
import { addAnnotations } from './annotations.js';
import { addApi1 } from './api-1.js';
import { Api } from './api.js';
import { addBlobs } from './blobs.js';
import { addCovers } from './covers.js';
import { addCrops } from './crops.js';
import { installErrors } from './errors.js';
import { addFiles } from './files.js';
import { addFormats } from './formats.js';
import { addGroups } from './groups.js';
import { addMeasurements } from './measurements.js';
import { addMembers } from './members.js';
import { addMeshExports } from './mesh-exports.js';
import { addOAuth } from './oauth.js';
import { addProjects } from './projects.js';
import { addRoles } from './roles.js';
import { seedBuilding, seedDeletedProject, seedGenerated } from './seed-projects.js';
import { seedViewerRecords } from './seed-viewer-records.js';
import { addShareLinks } from './share-links.js';
import { CintooState } from './state.js';
import { addTagLists } from './tag-lists.js';
import { addTags } from './tags.js';
import { addUploads } from './uploads.js';
import { addUsage } from './usage.js';
import { addUsers } from './users.js';
import { addValues } from './values.js';
import { addWorkzoneCopies } from './workzone-copies.js';
import { addWorkzones } from './workzones.js';

export interface CintooSource {
  vendor: 'cintoo';
  baseUrl: string;
  /** This token works only once. A second client takes its own from `state.tokens.issue`. */
  refreshToken: string;
}

export type CintooStandIn = StandIn<CintooSource, CintooState>;

const resources = [
  addAccounts,
  addUsers,
  addRoles,
  addGroups,
  addProjects,
  addMembers,
  addWorkzones,
  addFiles,
  addBlobs,
  addUploads,
  addMeshExports,
  addFormats,
  addAnnotations,
  addTagLists,
  addTags,
  addWorkzoneCopies,
  addMeasurements,
  addCrops,
  addCovers,
  addShareLinks,
  addUsage,
  addValues,
  addApi1,
];

/** Starts a stand-in for Cintoo Cloud. Its `projectIds` are URNs. */
export function startCintoo(options: VendorOptions = {}): Promise<CintooStandIn> {
  const { buildings = demoBuildings, size = 0 } = options;
  return startStandIn<CintooSource, CintooState>((server, storage) => {
    const state = new CintooState(server.tokens, storage.objects);
    const projectIds = Object.fromEntries(
      buildings.map((building) => [building.key, seedBuilding(state, building).id]),
    );
    if (buildings.length > 0) seedDeletedProject(state);
    seedGenerated(state, size);
    for (const id of Object.values(projectIds)) seedViewerRecords(state, state.project(id));

    installErrors(server.app);
    addOAuth(server.app, state);
    const api = new Api(server, storage, state);
    for (const add of resources) add(api);

    const refreshToken = state.tokens.issue(state.account.owner).refresh_token;
    return { source: { vendor: 'cintoo', baseUrl: server.url, refreshToken }, state, projectIds };
  });
}

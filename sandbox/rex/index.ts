import { buildings as demoBuildings } from '../buildings/index.js';
import { startStandIn, type StandIn, type VendorOptions } from '../kit/index.js';
import { Api } from './api.js';
import { addContents } from './contents.js';
import { installErrors } from './errors.js';
import { addFiles } from './files.js';
import { urnOf } from './hal.js';
import { addOAuth } from './oauth.js';
import { addProjects } from './projects.js';
import { addReferences } from './references.js';
import { addSearches } from './searches.js';
import { seedBuilding, seedGenerated, seedSharing } from './seed.js';
import { addShares } from './shares.js';
import { RexState } from './state.js';
import { addUsers } from './users.js';

export interface RexSource {
  vendor: 'rex';
  baseUrl: string;
  clientId: string;
  clientSecret: string;
}

export type RexStandIn = StandIn<RexSource, RexState>;

const resources = [
  addUsers,
  addProjects,
  addShares,
  addFiles,
  addReferences,
  addContents,
  addSearches,
];

/** Starts a stand-in for REX. Its `projectIds` are URNs. */
export function startRex(options: VendorOptions = {}): Promise<RexStandIn> {
  const { buildings = demoBuildings, size = 0 } = options;
  return startStandIn<RexSource, RexState>((server) => {
    const state = new RexState();
    const projects = buildings.map((building) => seedBuilding(state, building));
    if (projects.length > 0) seedSharing(state, projects);
    seedGenerated(state, size);

    installErrors(server.app);
    const api = new Api(server.app, server.url, state, addOAuth(server, state));
    for (const add of resources) add(api);

    const [{ clientId, clientSecret }] = state.users;
    return {
      source: { vendor: 'rex', baseUrl: server.url, clientId, clientSecret },
      state,
      projectIds: Object.fromEntries(
        buildings.map(({ key }, index) => [key, urnOf('projects', projects[index])]),
      ),
    };
  });
}

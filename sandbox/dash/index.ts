import { buildings as demoBuildings } from '../buildings/index.js';
import {
  openServer,
  startStandIn,
  type Server,
  type StandIn,
  type VendorOptions,
} from '../kit/index.js';
import { Api } from './api.js';
import { loginRoutes } from './login-host.js';
import { MediaLinks } from './media-host.js';
import { assetSearchRoutes } from './resources/asset-searches.js';
import { assetRoutes } from './resources/assets.js';
import { collectionRoutes } from './resources/collections.js';
import { cropAreaRoutes } from './resources/crop-areas.js';
import { downloadEventRoutes } from './resources/download-events.js';
import { downloadRoutes } from './resources/downloads.js';
import { embeddableLinkRoutes } from './resources/embeddable-links.js';
import { fieldOptionRoutes } from './resources/field-options.js';
import { fieldRoutes } from './resources/fields.js';
import { lifecycleRoutes } from './resources/lifecycle.js';
import { metadataEditRoutes } from './resources/metadata-edits.js';
import { portalRoutes } from './resources/portals.js';
import { presetRoutes } from './resources/presets.js';
import { publicAccountRoutes } from './resources/public-account.js';
import { savedSearchRoutes } from './resources/saved-searches.js';
import { settingsRoutes } from './resources/settings.js';
import { uploadRoutes } from './resources/uploads.js';
import { userRoutes } from './resources/users.js';
import { standardIntegration } from './seed/configuration.js';
import { seedLibrary } from './seed/library.js';
import { seedSharing } from './seed/sharing.js';
import { DashState } from './state.js';

export type { DashState, NewAsset, NewFile } from './state.js';

export interface DashSource {
  vendor: 'dash';
  baseUrl: string;
  loginUrl: string;
  subdomain: string;
  clientId: string;
  clientSecret: string;
  refreshToken: string;
}

type Host = Pick<Server, 'url' | 'switches' | 'requests'>;

export interface DashStandIn extends StandIn<DashSource, DashState> {
  /** This is the OAuth server. */
  login: Host;
  /** Serves embeddable links, and redirects previews to storage. */
  media: Host;
}

const resources = [
  assetRoutes,
  assetSearchRoutes,
  collectionRoutes,
  cropAreaRoutes,
  downloadEventRoutes,
  downloadRoutes,
  embeddableLinkRoutes,
  fieldOptionRoutes,
  fieldRoutes,
  lifecycleRoutes,
  metadataEditRoutes,
  portalRoutes,
  presetRoutes,
  publicAccountRoutes,
  savedSearchRoutes,
  settingsRoutes,
  uploadRoutes,
  userRoutes,
];

/**
 * Starts a stand-in for Dash: its API, login server, media host and storage each have their own
 * origin.
 */
export async function startDash(options: VendorOptions = {}): Promise<DashStandIn> {
  const { buildings = demoBuildings, size = 0 } = options;
  const [login, media] = await Promise.all([openServer(), openServer()]);
  const closeHosts = () => Promise.all([login.close(), media.close()]);

  const standIn = await startStandIn<DashSource, DashState>(async (server, storage) => {
    const state = new DashState(server.tokens, new MediaLinks(media.url, storage));
    const projectIds = await seedLibrary(state, buildings, size);
    seedSharing(state, buildings, projectIds);

    const api = new Api(server.app, state);
    for (const addRoutes of resources) addRoutes(api, state, storage);
    loginRoutes(login.app, state);
    state.media.addRoutes(media.app);
    await Promise.all([login.app.ready(), media.app.ready()]);

    const { clientId, clientSecret } = standardIntegration();
    const source: DashSource = {
      vendor: 'dash',
      baseUrl: server.url,
      loginUrl: login.url,
      subdomain: state.subdomain,
      clientId,
      clientSecret,
      refreshToken: state.tokens.issueRefreshToken(state.admin.id),
    };
    return { source, state, projectIds };
  }).catch(async (error: unknown) => {
    await closeHosts();
    throw error;
  });

  return {
    ...standIn,
    login,
    media,
    async close() {
      await Promise.all([standIn.close(), closeHosts()]);
    },
  };
}

import type { FastifyError, FastifyInstance } from 'fastify';
import { buildings as demoBuildings, type Building } from '../buildings/index.js';
import {
  openServer,
  startStandIn,
  type Server,
  type StandIn,
  type VendorOptions,
} from '../kit/index.js';
import { ApiError } from './api-error.js';
import { addHostingRoutes, addWatchRoute, linksTo } from './hosting.js';
import { addSceneRoutes } from './scene-routes.js';
import { ShapesparkState } from './state.js';
import { addUserRoutes } from './user-routes.js';

export interface ShapesparkSource {
  vendor: 'shapespark';
  baseUrl: string;
  clientId: string;
  adminToken: string;
  /** Names the first building's user, if there is a building. */
  username?: string;
  token?: string;
  /** Holds the tokens of the other buildings' users. */
  tokens: Record<string, string>;
}

export interface ShapesparkStandIn extends StandIn<ShapesparkSource, ShapesparkState> {
  /** This is the third origin, where scenes and their images are public. */
  hosting: Pick<Server, 'url' | 'switches' | 'requests'>;
}

function answerErrors(app: FastifyInstance): void {
  app.setErrorHandler((error: FastifyError, _, reply) => {
    const code = error instanceof ApiError ? error.code : undefined;
    return reply.code(error.statusCode ?? 500).send({ message: error.message, code });
  });
  // Not every error is JSON: a wrong path, such as one with a stray slash, gets a page.
  app.setNotFoundHandler((_, reply) =>
    reply.code(404).type('text/html').send('<h1>Not Found</h1>'),
  );
}

function addBuilding(
  state: ShapesparkState,
  { name, cover, panorama, projectNames }: Building,
): void {
  const { username } = state.addUser(projectNames.shapespark);
  state.addScene(username, 'walkthrough', {
    title: `${name} walkthrough`,
    cover,
    panoramas: [{ name: 'entrance', width: 2048, height: 1024, picture: panorama }],
  });
}

/** Each building is a user with a walkthrough. Shapespark has no assets, so `size` has no effect. */
export async function startShapespark(options: VendorOptions = {}): Promise<ShapesparkStandIn> {
  const { buildings = demoBuildings } = options;
  const state = new ShapesparkState();
  for (const building of buildings) addBuilding(state, building);
  const users = [...state.users.values()];
  const user = users.at(0);

  const hosting = await openServer();
  answerErrors(hosting.app);
  addHostingRoutes(hosting.app, state);
  await hosting.app.ready();

  const standIn = await startStandIn<ShapesparkSource, ShapesparkState>(({ app, url }, storage) => {
    const links = linksTo(url, hosting.url);
    // The body is left as bytes, since the API has its own codes for a body that is missing or
    // malformed.
    app.removeContentTypeParser([
      'application/json',
      'text/plain',
      'application/x-www-form-urlencoded',
    ]);
    answerErrors(app);
    addSceneRoutes(app, state, storage, links);
    addUserRoutes(app, state, links);
    addWatchRoute(app, state, links);
    return {
      source: {
        vendor: 'shapespark',
        baseUrl: url,
        ...state.admin,
        ...(user && { username: user.username, token: user.token }),
        tokens: Object.fromEntries(users.slice(1).map(({ username, token }) => [username, token])),
      },
      state,
      projectIds: Object.fromEntries(
        buildings.map(({ key, projectNames }) => [key, projectNames.shapespark]),
      ),
    };
  });
  return {
    ...standIn,
    hosting,
    async close() {
      await Promise.all([standIn.close(), hosting.close()]);
    },
  };
}

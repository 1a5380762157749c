import type { FastifyInstance, FastifyRequest } from 'fastify';
import { sendContent, type Content } from '../kit/index.js';
import { ApiError } from './api-error.js';
import { viewerPage, watchPage } from './pages.js';
import { sceneFavicon, sceneJpeg } from './pictures.js';
import type { Publication, Scene, ShapesparkState, User } from './state.js';

type Hosted = { Params: { username: string; scene: string; panorama: string } };

export interface Links {
  of(user: User, scene: Scene): { sceneUrl?: string; assetsUrl?: string; watchUrl?: string };
}

/** `{hosting}/{username}` stands for `https://{username}.shapespark.com`. */
export function linksTo(apiUrl: string, hostingUrl: string): Links {
  return {
    of({ username }, { id, name, published, running }) {
      const sceneUrl = `${hostingUrl}/${username}/${name}/`;
      return {
        ...(published && { sceneUrl, assetsUrl: `${sceneUrl}assets/` }),
        ...(running && { watchUrl: `${apiUrl}/watch/${id}` }),
      };
    },
  };
}

/** Adds a page for a browser, which redirects to the scene when the import ends. */
export function addWatchRoute(app: FastifyInstance, state: ShapesparkState, links: Links): void {
  app.get<{ Params: { id: string } }>('/watch/:id', (request, reply) => {
    for (const user of state.users.values()) {
      const scene = [...user.scenes.values()].find(({ id }) => id === request.params.id);
      if (!scene) continue;
      const { sceneUrl, watchUrl } = links.of(user, scene);
      if (sceneUrl && !watchUrl) return reply.redirect(sceneUrl);
      return reply.type('text/html; charset=utf-8').send(watchPage(scene.name, Boolean(watchUrl)));
    }
    return reply.callNotFound();
  });
}

/** Adds the public routes: viewer pages, their images and panoramas. */
export function addHostingRoutes(app: FastifyInstance, state: ShapesparkState): void {
  app.addHook('onRequest', async (request) => {
    if (request.headers.authorization !== undefined) {
      throw new ApiError(400, undefined, 'API credentials do not belong on a public scene.');
    }
  });

  function published({ params }: FastifyRequest<Hosted>): Publication {
    const publication = state.scene(params.username, params.scene).published;
    if (!publication) throw new ApiError(404, 'sceneNotFound', 'Scene not found.');
    return publication;
  }

  function image(
    path: string,
    draw: (scene: Publication, panorama: string) => Promise<Content>,
  ): void {
    app.get<Hosted>(`/:username/:scene/${path}`, async (request, reply) =>
      sendContent(reply, await draw(published(request), request.params.panorama)),
    );
  }

  function panorama({ title, panoramas }: Publication, name: string): Promise<Content> {
    const found = panoramas.find((each) => each.name === name);
    if (!found) throw new ApiError(404, undefined, 'Panorama not found.');
    return sceneJpeg(title, found);
  }

  app.get<Hosted>('/:username/:scene/', (request, reply) => {
    const page = viewerPage(published(request));
    return reply.type('text/html; charset=utf-8').send(page);
  });
  image('panoramas/:panorama', panorama);
  image('assets/img/360/:panorama.jpg', panorama);
  image('assets/favicon.ico', ({ title, cover }) => sceneFavicon(title, cover));
  image('assets/thumbnail.jpg', ({ title, cover }) =>
    sceneJpeg(title, { picture: cover, width: 320, height: 180 }),
  );
  image('assets/cover.jpg', ({ title, cover }) =>
    sceneJpeg(title, { picture: cover, width: 1920, height: 1080 }),
  );
}

import type { FastifyInstance } from 'fastify';
import type { StorageError, Storage, Upload } from '../kit/index.js';
import { ApiError } from './api-error.js';
import { inspectArchive } from './archive.js';
import type { Links } from './hosting.js';
import { daysUntil, isActive, sceneLimit } from './plans.js';
import { requireNoBody, requireUser } from './requests.js';
import type { Scene, ShapesparkState } from './state.js';

type ForScene = { Params: { scene: string } };

/** The URL is signed for no content type, and Google's signature covers that header. */
function refuseContentType({ headers }: Upload): StorageError | undefined {
  if (headers['content-type'] === undefined) return undefined;
  const message = 'The signature does not cover this Content-Type.';
  return { status: 403, code: 'SignatureDoesNotMatch', message };
}

/**
 * Adds the routes that take only a user's token: importing, listing and deleting scenes, and
 * reading the plan.
 */
export function addSceneRoutes(
  app: FastifyInstance,
  state: ShapesparkState,
  storage: Storage,
  links: Links,
): void {
  const uploadKey = (scene: Scene) => `imports/${scene.id}.zip`;

  function startImport(scene: Scene): void {
    const archive = storage.objects.get(uploadKey(scene));
    storage.objects.delete(uploadKey(scene));
    const mustFail = state.importsToFail > 0;
    if (mustFail) state.importsToFail--;

    async function bake(): Promise<void> {
      const report = await inspectArchive(scene.name, await archive?.bytes());
      if (mustFail) report.problems.push('The sandbox was told to fail this import.');
      // A failure keeps the previous version, and shows nowhere in the API.
      if (report.problems.length === 0) scene.published = report.publication;
      scene.lastImport = report;
      scene.running = undefined;
    }

    let baking: Promise<void> | undefined;
    const finish = () => (baking ??= bake());
    scene.running = { finish };
    if (Number.isFinite(state.importMs)) setTimeout(finish, state.importMs).unref();
  }

  app.post<ForScene>('/scenes/:scene/import-upload-init', (request) => {
    const { username, scenes, subscription } = requireUser(state, request);
    const name = request.params.scene;
    requireNoBody(request);
    if (!/^[a-z0-9_-]+$/.test(name)) {
      throw new ApiError(400, 'invalidSceneName', 'A scene name uses only a-z, 0-9, _ and -.');
    }
    if (!isActive(subscription)) throw new ApiError(403, 'trialExpired', 'The plan has ended.');
    if (!scenes.has(name) && scenes.size >= sceneLimit(state.plans, subscription)) {
      throw new ApiError(403, 'sceneLimitExceeded', 'The plan allows no more scenes.');
    }
    const scene = scenes.get(name) ?? state.addScene(username, name, null);
    if (scene.running) {
      throw new ApiError(409, 'importAlreadyRunning', 'This scene is already being imported.');
    }
    return { uploadUrl: storage.signUpload(uploadKey(scene), { check: refuseContentType }) };
  });

  app.post<ForScene>('/scenes/:scene/import-upload-done', (request) => {
    const user = requireUser(state, request);
    requireNoBody(request);
    const scene = state.scene(user.username, request.params.scene);
    if (!scene.running) startImport(scene);
    return { watchUrl: links.of(user, scene).watchUrl };
  });

  app.get('/scenes/', (request) => {
    const user = requireUser(state, request);
    if (!user.mayListScenes) throw new ApiError(403, undefined, 'Listing scenes is not permitted.');
    return [...user.scenes.values()].map((scene) => ({
      name: scene.name,
      ...links.of(user, scene),
    }));
  });

  // The slashed form is the older one, which Shapespark still accepts.
  for (const path of ['/scenes/:scene', '/scenes/:scene/']) {
    app.delete<ForScene>(path, (request, reply) => {
      state.removeScene(requireUser(state, request).username, request.params.scene);
      return reply.code(204).send();
    });
  }

  app.get('/plan', (request) => {
    const { subscription } = requireUser(state, request);
    const { plan, expirationDate, addons } = subscription;
    return {
      name: plan,
      active: isActive(subscription),
      sceneCountLimit: sceneLimit(state.plans, subscription),
      ...(expirationDate && {
        expirationDate,
        remainingLength: Math.max(daysUntil(expirationDate), 0),
      }),
      ...(addons.length > 0 && { addons }),
    };
  });
}

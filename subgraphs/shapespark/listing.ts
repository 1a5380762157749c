import { z } from 'zod';
import { ApiError } from '../../platform/errors/errors.js';
import type { Gap, Listing, ProjectListing, SceneListing } from '../../platform/index/listings.js';
import { batchesOf } from '../../platform/values/collections.js';
import { gapOfFailure, gapsOf, type Records } from '../../platform/vendor/records.js';
import { isSourceRefused } from '../../platform/vendor/vendor-errors.js';
import { isDenial, type ShapesparkApi } from './api.js';
import type { SceneRecord } from './scenes/client.js';
import { thumbnailUrlOf } from './scenes/pictures.js';
import type { RosterStore } from './users/roster.js';

/** Identifies a user by Shapespark's name for it, and by a key that survives a rename. */
export interface Owner {
  username: string;
  key: string;
}

const USERS_AT_ONCE = 16;

export function projectListing({ username, key }: Owner): ProjectListing<null> {
  return { type: 'Project', key, externalId: username, name: username, ref: null };
}

export function sceneKey(owner: Owner, name: string): string {
  return `${owner.key}/${name}`;
}

/** Beside a `watchUrl`, a `sceneUrl` shows the version that is being replaced. */
function stateOf({ watchUrl, sceneUrl }: SceneRecord): SceneListing['state'] {
  if (watchUrl) return 'PROCESSING';
  return sceneUrl ? 'READY' : 'EMPTY';
}

export function sceneListing(owner: Owner, scene: SceneRecord): SceneListing<null> {
  return {
    type: 'Scene',
    key: sceneKey(owner, scene.name),
    externalId: `${owner.username}/${scene.name}`,
    name: scene.name,
    projectKey: owner.key,
    state: stateOf(scene),
    viewerUrl: scene.sceneUrl,
    publicThumbnailUrl: thumbnailUrlOf(scene),
    ref: null,
  };
}

/** Lists the admin's users and those whose tokens are held, each as a project with its scenes. */
export async function* listEverything(
  api: ShapesparkApi,
  store: RosterStore,
  signal: AbortSignal,
): AsyncGenerator<Listing<null> | Gap> {
  // Both are read under the lock, or a user in the middle of being renamed would be taken for a new
  // one.
  const { roster, users, managed } = await store.hold(async (roster) => {
    const users = api.credentials.hasAdmin ? await api.users.list() : { items: [], skipped: [] };
    const managed = new Set(users.items.map(({ username }) => username));
    if (api.credentials.hasAdmin) roster.settleRenames(managed);
    return { roster, users, managed };
  }, signal);
  const userKey = z.object({ username: z.string() }).transform((u) => roster.keyOf(u.username));
  yield* gapsOf(users, { of: 'Project' }, userKey);

  const usernames = [...new Set([...managed, ...roster.tokenHolders])];
  const isAlone = !api.credentials.hasAdmin && usernames.length === 1;

  async function listUser(username: string): Promise<(Listing<null> | Gap)[]> {
    const owner = { username, key: roster.keyOf(username) };
    try {
      return contentsOf(owner, await api.scenesOf(username));
    } catch (error) {
      // The admin does not know the user, and no token of its own works: it is gone.
      if (isSourceRefused(error, 404) && api.credentials.hasAdmin && !managed.has(username))
        return [];
      if (isAlone && !isSourceRefused(error, 403)) throw error;
      return [projectListing(owner), gapOfUser(owner, error)];
    }
  }

  for (const batch of batchesOf(usernames, USERS_AT_ONCE)) {
    yield* (await Promise.all(batch.map(listUser))).flat();
  }
}

function contentsOf(owner: Owner, scenes: Records<SceneRecord>): (Listing<null> | Gap)[] {
  const key = z.object({ name: z.string() }).transform(({ name }) => sceneKey(owner, name));
  return [
    projectListing(owner),
    ...scenes.items.map((scene) => sceneListing(owner, scene)),
    ...gapsOf(scenes, { of: 'Scene', projectKey: owner.key }, key),
  ];
}

/** One user's stale token says nothing about the others'. */
function gapOfUser({ key }: Owner, error: unknown): Gap {
  const cause = isDenial(error) ? new ApiError('SOURCE_REFUSED', error.message) : error;
  return gapOfFailure(cause, { of: 'Scene', projectKey: key });
}

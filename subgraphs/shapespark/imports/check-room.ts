import { Refusal } from '../../../platform/errors.js';
import { isRefusal } from '../../../platform/vendor/vendor-errors.js';
import type { ShapesparkApi } from '../api.js';
import type { SceneRecord } from '../scenes/client.js';

/** How things stood before an import. */
export interface Before {
  /** The scene that it replaces. */
  scene?: SceneRecord;
  /** Whose list shows the user's scenes. Only the user's own shows a running import. */
  sight: 'own' | 'admin' | 'none';
}

/** Refuses, under Shapespark's own codes, an import that the plan or a running one rules out. */
export async function checkRoom(
  api: ShapesparkApi,
  username: string,
  name: string,
): Promise<Before> {
  const [plan, { scenes, sight }] = await Promise.all([
    api.users.plan(username),
    visibleScenes(api, username),
  ]);
  const scene = scenes.find((each) => each.name === name);
  const { isActive, sceneCountLimit: limit } = plan;
  const subject = `The plan "${plan.name}" of the Shapespark user "${username}"`;
  if (!isActive) throw new Refusal('trialExpired', `${subject} is not active.`);
  if (!scene && limit != null && limit >= 0 && scenes.length >= limit) {
    const message = `${subject} has room for no more scenes: ${scenes.length} of ${limit} are used. Delete one, or replace one by using its name.`;
    throw new Refusal('sceneLimitExceeded', message);
  }
  if (scene?.watchUrl) {
    throw new Refusal('importAlreadyRunning', `The scene "${name}" is being imported already.`);
  }
  return { scene, sight };
}

async function visibleScenes(
  { scenes, credentials }: ShapesparkApi,
  username: string,
): Promise<{ scenes: SceneRecord[]; sight: Before['sight'] }> {
  const unless =
    (status: number) =>
    (error: unknown): undefined => {
      if (!isRefusal(error, status)) throw error;
    };
  const own = await scenes.list(username).catch(unless(403));
  if (own) return { scenes: own.items, sight: 'own' };
  const seen = credentials.hasAdmin && (await scenes.listAsAdmin(username).catch(unless(404)));
  return seen ? { scenes: seen.items, sight: 'admin' } : { scenes: [], sight: 'none' };
}

import { UserError } from '../../../platform/errors/errors.js';
import { type Records, recordsIn } from '../../../platform/vendor/records.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { sceneNamed, type ShapesparkApi } from '../api.js';
import type { SceneRecord } from '../scenes/client.js';
import type { ShapesparkPlan } from '../users/types.js';

/** Records how things stood before an import. */
export interface PriorState {
  /** The import replaces this scene. */
  scene?: SceneRecord;
  /** Says whose list shows the user's scenes. Only the user's own list shows a running import. */
  sight: 'own' | 'admin' | 'none';
}

/** Rejects an import that the plan or a running import rules out, with Shapespark's own codes. */
export async function preflight(
  api: ShapesparkApi,
  username: string,
  name: string,
): Promise<PriorState> {
  const [plan, { scenes, sight }] = await Promise.all([
    // An import does not need the right to read the plan. Without that right, the check is left to
    // Shapespark.
    unlessRefused(api.users.plan(username), 403, 404),
    visibleScenes(api, username),
  ]);
  const scene = sceneNamed(scenes, name);
  if (plan)
    checkPlan(plan, username, scene ? undefined : scenes.items.length + scenes.skipped.length);
  if (scene?.watchUrl) {
    throw new UserError('importAlreadyRunning', `The scene "${name}" is being imported already.`);
  }
  return { scene, sight };
}

/** `used` is left out where a scene is replaced, which takes no more room. */
function checkPlan(plan: ShapesparkPlan, username: string, used?: number): void {
  const { isActive, sceneCountLimit: limit } = plan;
  const subject = `The plan "${plan.name}" of the Shapespark user "${username}"`;
  if (!isActive) throw new UserError('trialExpired', `${subject} is not active.`);
  if (used === undefined || limit == null || limit < 0 || used < limit) return;
  const message = `${subject} has room for no more scenes: ${used} of ${limit} are used. Delete one, or replace one by using its name.`;
  throw new UserError('sceneLimitExceeded', message);
}

async function visibleScenes(
  { scenes, credentials }: ShapesparkApi,
  username: string,
): Promise<{ scenes: Records<SceneRecord>; sight: PriorState['sight'] }> {
  const own = await unlessRefused(scenes.list(username), 403);
  if (own) return { scenes: own, sight: 'own' };
  const seen = credentials.hasAdmin && (await unlessRefused(scenes.listAsAdmin(username), 404));
  return seen ? { scenes: seen, sight: 'admin' } : { scenes: recordsIn([]), sight: 'none' };
}

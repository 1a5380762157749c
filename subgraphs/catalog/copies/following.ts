// Who may have a copy follow its origin, and whether one that should really can.
import { type Caller, hasScope } from '../../../platform/access/caller.js';
import type { CopyRecord, Recipe } from '../../../platform/copies/copy-records.js';
import type { Follow, FollowProblem } from '../../../platform/copies/follows.js';
import { makingOf } from '../../../platform/copies/makings.js';
import { ApiError, UserError } from '../../../platform/errors/errors.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import type { Services } from '../../../platform/services.js';
import type { CopyPlan } from './copy-plan.js';
import { assetsBehind, checkNoLoop } from './loops.js';
import {
  checkCanRefresh,
  companionsIn,
  copyChanged,
  type Standing,
  standingOf,
} from './standing.js';

/** An order to follow can run, with this view of its owner's, or something stands in its way. */
export type Prospect =
  { standing: Standing; catalog: CatalogView; obstacle?: undefined } | { obstacle: FollowProblem };

/** Judges orders to follow. It looks each key up once, so an instance serves one task. */
export class Prospects {
  private readonly views = new Map<string, Promise<CatalogView>>();

  constructor(
    private readonly platform: Pick<Services, 'callers' | 'catalogFor' | 'sources' | 'reader'>,
  ) {}

  async of(follow: Follow, record: CopyRecord | undefined): Promise<Prospect> {
    if (follow.isEnded || !record) return { obstacle: follow.problem ?? problemOf(copyChanged()) };
    try {
      const catalog = await this.viewOf(follow.ticket);
      const standing = await standingOf(this.platform, catalog, record);
      const { asset, origin, given } = standing;
      await checkNoLoop(this.platform, asset, assetsBehind([origin, ...given.values()]));
      return { standing, catalog };
    } catch (error) {
      const isRefusal = error instanceof ApiError && !error.retryable;
      if (isRefusal || error instanceof UserError) return { obstacle: problemOf(error) };
      throw error;
    }
  }

  private viewOf(ticket: string): Promise<CatalogView> {
    const { callers, catalogFor } = this.platform;
    const view = this.views.get(ticket) ?? callers.redeem(ticket).then(catalogFor);
    this.views.set(ticket, view);
    return view;
  }
}

function problemOf({ code, message }: ApiError | UserError): FollowProblem {
  return { code, message };
}

/** Refuses `keepUpdated` where it could never work. */
export async function checkMayFollow(
  platform: Pick<Services, 'callers' | 'sources' | 'reader'>,
  caller: Caller,
  { source, file, companions, asset }: Pick<CopyPlan, 'source' | 'file' | 'companions' | 'asset'>,
): Promise<void> {
  const refusal = (message: string): UserError =>
    new UserError('NOT_SUPPORTED', message, ['keepUpdated']);
  checkCanRefresh(source, 'keepUpdated');
  if (platform.callers.isFromToken(caller)) {
    throw refusal(
      "A token cannot keep a copy updated, since the gateway would never learn that its user's rights had ended. Use an API key, or call refreshCopy.",
    );
  }
  if (!makingOf(file).origin.assetId) {
    throw refusal(
      "Only a vendor's file, or a conversion of one, can be followed. An upload or any other result never changes.",
    );
  }
  if (asset) await checkNoLoop(platform, asset, assetsBehind([file, ...companions]));
}

/** Only its owner or an admin may stop an order that is running, or take it over. */
export async function checkMayRedirect(
  platform: Services,
  caller: Caller,
  record: CopyRecord,
): Promise<void> {
  const [follow] = await platform.follows.find([record.assetId]);
  if (!follow || follow.owner === caller.id || hasScope(caller, ['ADMIN'])) return;
  if ((await new Prospects(platform).of(follow, record)).obstacle) return;
  const message =
    'Another key keeps this copy updated. Only that key, or an admin, may change that.';
  throw new UserError('KEPT_BY_ANOTHER_KEY', message, ['keepUpdated']);
}

export async function beginFollowing(assetId: string, recipe: Recipe, job: JobRun): Promise<void> {
  await job.platform.follows.begin(assetId, job.caller);
  if (!companionsIn(recipe).some(({ owner }) => owner)) return;
  const message =
    'A companion is an upload or a result. The copy is kept updated only until that expires.';
  job.warn('COMPANION_EXPIRES', message);
}

/** Ends the order that an asset had before another file was copied into it. */
export async function endFollowing(
  assetId: string,
  job: JobRun,
  { isRenewed }: { isRenewed: boolean },
): Promise<void> {
  const { follows } = job.platform;
  const [follow] = await follows.find([assetId]);
  if (!follow || follow.isEnded) return;
  const isOwn = follow.owner === job.caller.id;
  if (!isOwn || !isRenewed)
    job.warn('FOLLOWING_ENDED', 'The asset no longer follows the origin that it had before.');
  await (isOwn ? follows.remove(assetId) : follows.end(assetId, problemOf(copyChanged())));
}

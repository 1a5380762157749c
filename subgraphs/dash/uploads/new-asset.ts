import { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { listingsOf } from '../assets/listing.js';
import { scrollAll } from '../assets/scroll.js';
import type { DashAsset } from '../assets/types.js';
import { numbered, outcomesOf } from '../batches/batch.js';
import { spelledAsInDash } from '../fields/folders.js';
import { and, equals, fixedField, inState } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import { newAssets, type Upload, type UploadRequest } from './client.js';
import { Steps } from './steps.js';

/** Lets a later attempt tell an asset that we staged from those that were there before. */
interface Baseline {
  at: number;
  userId: string;
  assetIds: string[];
}

/** Dash stages an asset within this time of being asked, even if its clock differs from ours. */
const STAGING_WINDOW_MS = 10 * 60_000;

/**
 * Creates the empty asset that an upload goes into. Dash takes no idempotency key and an empty
 * asset has no name, so after a lost answer ours is the new one in its folder that no other job has
 * claimed.
 */
export class NewAsset {
  /**
   * It is set only if the upload was opened in this attempt, since its signed URLs are never
   * stored.
   */
  upload?: Upload;
  private readonly steps: Steps;
  private baseline?: Baseline;
  private batchId?: string;
  private assetId?: string;

  constructor(
    private readonly session: DashSession,
    private readonly job: JobControl,
    private folders: string[],
    /** Once it is staged, the path names its folders as Dash spells them. */
    public request: UploadRequest,
  ) {
    this.steps = new Steps(job, 'dash:asset');
  }

  async stage(): Promise<string> {
    const { session, steps } = this;
    return this.withLock(async () => {
      // The folders are read under the lock, since the upload before this one may have created
      // them.
      this.folders = await steps.run('folders', () => spelledAsInDash(session, this.folders));
      const path = ['', ...this.folders, this.request.path.split('/').at(-1)].join('/');
      this.request = { ...this.request, path };
      const baseline = await steps.run('baseline', async () => {
        const { userId } = await session.users.current();
        const assetIds = (await emptyAssets(session, userId)).map(({ assetId }) => assetId);
        return { at: Date.now(), userId, assetIds };
      });
      this.baseline = baseline;
      this.assetId = await steps.run('stage', async ({ mayHaveRun }) => {
        this.assetId =
          (mayHaveRun && (await this.findOrphan(session, baseline))) || (await this.create());
        await session.adapter.tools.secrets.set(claimOn(this.assetId), this.job.id);
        return this.assetId;
      });
      return this.assetId;
    }, this.job.signal);
  }

  /**
   * Drops the claim once the asset has its file, and so can no longer be mistaken for an orphan.
   */
  async release(): Promise<void> {
    if (this.assetId) await this.session.adapter.tools.secrets.delete(claimOn(this.assetId));
  }

  /** Deletes whatever was staged. It works after the job's signal has aborted. */
  async discard(): Promise<void> {
    const session = this.session.adapter.session();
    const { baseline, batchId } = this;
    await this.withLock(async () => {
      // Dash may not have staged the asset yet. However its job ends, the search below finds what
      // it made.
      if (batchId && !this.assetId)
        await session.batches.finish(newAssets, batchId).catch(() => {});
      this.assetId ??= baseline && (await this.findOrphan(session, baseline));
      if (this.assetId && (await session.assets.find(this.assetId)))
        await session.assets.delete(this.assetId);
    });
    if (this.assetId) await session.index.remove('Asset', this.assetId);
    await this.release();
    await this.steps.forgetAll();
  }

  private async create(): Promise<string> {
    const { batches } = this.session;
    const items = [this.request];
    this.batchId = await batches.start(newAssets, { items: numbered(items) });
    const [outcome] = outcomesOf(items, (await batches.finish(newAssets, this.batchId)).result);
    if (typeof outcome === 'string')
      throw new UserError(outcome, `Dash did not add the asset (${outcome}).`);
    this.upload = outcome;
    return outcome.assetId;
  }

  private async findOrphan(
    session: DashSession,
    { at, userId, assetIds }: Baseline,
  ): Promise<string | undefined> {
    for (const asset of await emptyAssets(session, userId)) {
      const isNew =
        !assetIds.includes(asset.assetId) &&
        Date.parse(asset.lifecycleStatus.stagedAt) < at + STAGING_WINDOW_MS;
      if (!isNew) continue;
      const [{ path = [] }, project] = await listingsOf(session, asset);
      const folders = project ? [project.name, ...(path ?? [])] : [];
      if (folders.join('/') !== this.folders.join('/')) continue;
      const owner = await session.adapter.tools.secrets.get(claimOn(asset.assetId), z.string());
      if ((owner ?? this.job.id) === this.job.id) return asset.assetId;
    }
    return undefined;
  }

  /** No other job may look for an orphan between an asset's creation and its claim. */
  private withLock<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { locks, name } = this.session.adapter.tools;
    return locks.hold(`dash-staging:${name}`, work, signal);
  }
}

function claimOn(assetId: string): string {
  return `staged:${assetId}`;
}

async function emptyAssets(session: DashSession, userId: string): Promise<Unbound<DashAsset>[]> {
  const criterion = and(inState('STAGED'), equals(fixedField('STAGED_BY'), userId));
  const empty: Unbound<DashAsset>[] = [];
  for await (const { items } of scrollAll(session, criterion))
    empty.push(...items.filter(({ file }) => !file));
  return empty;
}

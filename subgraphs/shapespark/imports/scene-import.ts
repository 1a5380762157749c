import { ApiError, UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import type { ShapesparkAdapter } from '../adapter.js';
import type { ShapesparkApi } from '../api.js';
import { type Owner, projectListing, sceneKey, sceneListing } from '../listing.js';
import type { SceneRecord } from '../scenes/client.js';
import { type PriorState, preflight } from './preflight.js';

export interface ImportTarget {
  source: string;
  /** The key still finds the user if the user is renamed while the job runs. */
  userKey: string;
  name: string;
}

export type Archive = Pick<Content, 'size' | 'open'>;

/** Passes the archive to `send`. It is called only if the archive has still to be sent. */
export type WithArchive = (send: (archive: Archive) => Promise<void>) => Promise<void>;

/** Runs one job's import of one scene, from the check of the plan to the scene in the index. */
export class SceneImport {
  private readonly api: ShapesparkApi;

  constructor(
    private readonly adapter: ShapesparkAdapter,
    private readonly target: ImportTarget,
    private readonly job: JobControl,
  ) {
    this.api = adapter.api(job.signal);
  }

  static of(target: ImportTarget, job: JobRun): SceneImport {
    const { adapter } = job.platform.sources.get(target.source);
    return new SceneImport(adapter as ShapesparkAdapter, target, job);
  }

  /** Rejects an import that Shapespark would reject, without writing anything. */
  async check(): Promise<PriorState> {
    return preflight(this.api, (await this.owner()).username, this.target.name);
  }

  async run(withArchive: WithArchive): Promise<JobResult> {
    const { before, watchUrl } = await this.withLock(
      () => this.begin(withArchive),
      this.job.signal,
    );
    const { name } = this.target;
    const sceneId = await this.record({ ...before.scene, name, watchUrl });
    this.job.report({ sceneId });
    this.job.progress(null);

    const hadVersion = Boolean(before.scene?.sceneUrl);
    if (before.sight === 'none' || (before.sight === 'admin' && hadVersion)) {
      if (before.scene) await this.record(before.scene);
      const message = `The import has begun, but cannot be followed: Shapespark does not let this user's token list scenes. Watch it at ${watchUrl}`;
      this.job.warn('IMPORT_UNCONFIRMED', message);
      return { sceneId };
    }

    const scene = await this.job.poll(() => this.outcome(before));
    if (!scene?.sceneUrl) {
      await this.withLock(() => this.undo(before));
      throw scene ? importFailed(name) : sceneDeleted(name);
    }
    await this.record(scene);
    if (hadVersion) {
      const message = `Shapespark does not say whether a re-import succeeded. If it failed, "${name}" still shows the version before.`;
      this.job.warn('REIMPORT_UNCONFIRMED', message);
    }
    return { sceneId };
  }

  private async begin(withArchive: WithArchive): Promise<{ before: PriorState; watchUrl: string }> {
    const { job, api } = this;
    const { name } = this.target;
    const owner = (): Promise<Owner> => this.owner();
    const upload = (): Promise<void> =>
      withArchive(async (archive) => {
        // Getting the archive can take long enough for the caller's key to be revoked meanwhile.
        await job.checkAccess();
        const uploadUrl = await api.scenes.initImport((await owner()).username, name);
        await api.scenes.upload(uploadUrl, archive);
      });

    const before = await job.step('check', () => this.check());
    try {
      await job.step('upload', upload);
      return { before, watchUrl: await job.step('start', start) };
    } catch (error) {
      if (!job.willResume) await this.undo(before);
      throw error;
    }

    async function start({ mayHaveRun }: { mayHaveRun: boolean }): Promise<string> {
      const { username } = await owner();
      if (mayHaveRun) {
        const scene = before.sight === 'none' ? undefined : await api.sceneOf(username, name);
        const page = scene && importUrlOf(scene, before);
        if (page) return page;
        // The earlier attempt may have used up the upload. Importing the same archive twice does no
        // harm.
        await upload();
      }
      return api.scenes.startImport(username, name);
    }
  }

  /** Returns the scene once its import has ended, null if it is gone, and undefined until then. */
  private async outcome({ sight }: PriorState): Promise<SceneRecord | null | undefined> {
    const { username } = await this.owner();
    try {
      const { scenes } = this.api;
      const list = await (sight === 'own' ? scenes.list(username) : scenes.listAsAdmin(username));
      const scene = list.items.find(({ name }) => name === this.target.name);
      if (!scene) return list.skipped.length > 0 ? undefined : null;
      // The admin's list never has a `watchUrl`, so it shows only a successful import.
      return (sight === 'own' ? !scene.watchUrl : scene.sceneUrl) ? scene : undefined;
    } catch (error) {
      // Baking goes on through an outage, and the job's deadline ends the wait.
      if (error instanceof ApiError && error.retryable) return undefined;
      // The roster is read under its lock, so that a rename during the call has been recorded.
      const { roster } = this.adapter;
      const now = await roster.hold(async (users) => users.usernameOf(this.target.userKey));
      if (now !== username) return undefined;
      throw error;
    }
  }

  /**
   * Shapespark keeps a scene that was never imported, and counts it against the plan. One that
   * this job made is deleted, unless an import has begun after all. A retry then starts afresh.
   */
  private async undo(before: PriorState): Promise<void> {
    const { name } = this.target;
    // These clients ignore the job's signal, since a cancelled job cleans up too.
    const api = this.adapter.api();
    try {
      const owner = await this.owner();
      const scene = before.sight === 'none' ? undefined : await api.sceneOf(owner.username, name);
      if (scene && importUrlOf(scene, before)) {
        await this.record(scene);
        return;
      }
      if (scene && before.scene) {
        await this.record(scene);
      } else if (before.sight !== 'none') {
        if (scene) await api.deleteScene(owner.username, name);
        await this.adapter.tools.index.remove('Scene', sceneKey(owner, name));
      }
      await this.job.forget('check', 'upload', 'start');
    } catch (error) {
      if (!(error instanceof ApiError || error instanceof UserError)) throw error;
      if (before.scene || isSourceRefused(error, 404)) return;
      this.job.warn('CLEANUP_FAILED', `An empty scene "${name}" may be left. ${error.message}`);
    }
  }

  /** Puts the scene in the index, and returns its id. */
  private async record(scene: SceneRecord): Promise<string> {
    const owner = await this.owner();
    await this.adapter.tools.index.put(projectListing(owner), sceneListing(owner, scene));
    return this.adapter.tools.index.idOf('Scene', sceneKey(owner, scene.name));
  }

  private async owner(): Promise<Owner> {
    const key = this.target.userKey;
    const username = (await this.adapter.roster.read()).usernameOf(key);
    if (username !== undefined) return { username, key };
    throw new UserError('NOT_FOUND', 'The Shapespark user has been deleted.');
  }

  /** Two jobs that sent to one scene at once could each start the other's archive. */
  private withLock<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { source, userKey, name } = this.target;
    const lock = `shapespark-import:${source}:${userKey}/${name}`;
    return this.adapter.tools.locks.hold(lock, work, signal);
  }
}

/** Returns the URL that shows that an import is running, or that a first import has succeeded. */
function importUrlOf({ watchUrl, sceneUrl }: SceneRecord, before: PriorState): string | undefined {
  return watchUrl ?? (before.scene?.sceneUrl ? undefined : (sceneUrl ?? undefined));
}

function importFailed(name: string): UserError {
  const message = `Shapespark could not import "${name}", and it gives no reason. shapesparkValidateExtras finds the usual ones.`;
  return new UserError('IMPORT_FAILED', message);
}

function sceneDeleted(name: string): UserError {
  return new UserError('NOT_FOUND', `The scene "${name}" was deleted while it was being imported.`);
}

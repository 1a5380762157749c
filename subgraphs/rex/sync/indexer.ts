import { ApiError } from '../../../platform/errors/errors.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';
import type { RexApi } from '../api.js';
import type { RexRef } from './listings.js';
import { readOnlyIds } from './rights.js';
import { readProject } from './walk.js';

/** Keeps the index in step with the gateway's own writes to one source. */
export class Indexer {
  constructor(
    private readonly api: RexApi,
    readonly tools: SourceTools,
    private readonly userId: () => Promise<string>,
  ) {}

  /**
   * Makes one change to a project at a time, across processes. REX has no transactions, and two
   * callers that each found no root would each make one.
   */
  withLock<T>(projectId: string, work: () => Promise<T>): Promise<T> {
    return this.tools.locks.hold(`rex:${this.tools.name}:${projectId}`, work);
  }

  /**
   * Makes a change, and then indexes the project as a sync would: one reference can alter the path
   * of many files, a scene's state and the project's location.
   */
  change<T>(projectId: string, work: () => Promise<T>): Promise<T> {
    return this.withLock(projectId, async () => {
      const result = await work();
      await this.refresh(projectId);
      return result;
    });
  }

  /** Indexes a project after a change that took too long to be made under the lock. */
  reindex(projectId: string): Promise<void> {
    return this.withLock(projectId, () => this.refresh(projectId));
  }

  async read(projectId: string): Promise<Listing<RexRef>[]> {
    const found = await readProject(this.api, projectId, async (project) =>
      readOnlyIds(this.api, await this.userId(), [project]),
    );
    return found.filter((each) => each.type !== 'Gap');
  }

  /** Only the project's own listing needs its rights, so they are not searched for. */
  async assetsIn(projectId: string): Promise<AssetListing<RexRef>[]> {
    const found = await readProject(this.api, projectId, async () => new Set());
    return found.filter((each) => each.type === 'Asset');
  }

  put(listing: Listing<RexRef>): Promise<void> {
    return this.tools.index.put(listing);
  }

  remove(type: Listing['type'], id: string): Promise<void> {
    return this.tools.index.remove(type, id);
  }

  /** The write has happened, so a failure to read it back must not be reported as its failure. */
  private async refresh(projectId: string): Promise<void> {
    try {
      await this.tools.index.put(...(await this.read(projectId)));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const details = { projectId, reason: error.message };
      this.tools.log.warn(details, 'A change at REX will be indexed by the next sync');
    }
  }
}

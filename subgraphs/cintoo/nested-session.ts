import type { Records } from '../../platform/vendor/records.js';
import { type Bound, VendorSession } from '../../platform/vendor/session.js';
import type { Source } from '../../platform/vendor/sources.js';
import type { CintooAdapter } from './adapter.js';
import type { CintooApi } from './api.js';
import type { Identified } from './ids.js';
import { LiveList } from './live-list.js';
import type { CintooSession } from './session.js';

/** Names the lock that every change to one of Cintoo's records is made under. */
export function updateLockOf(source: string, id: string): string {
  return `update:${source}:${id}`;
}

/**
 * Holds the lists that a request has read in one account or one project. Every call to Cintoo names
 * the account, and most name the project, but its records do not. So a record is bound to the
 * session of the place where it was read.
 */
export abstract class NestedSession<Path> extends VendorSession {
  readonly source: Source<CintooAdapter>;
  readonly api: CintooApi;

  constructor(
    readonly root: CintooSession,
    readonly path: Path,
  ) {
    super(root.onSkipped);
    this.source = root.source;
    this.api = root.api;
  }

  /** Identifies one of its lists in cursors. */
  listKey(...names: unknown[]): unknown {
    return [this.source.name, this.path, ...names];
  }

  /** Runs an update that reads, merges and writes, so that two at once do not undo each other. */
  withLock<T>(id: string, update: () => Promise<T>): Promise<T> {
    return this.source.adapter.tools.locks.hold(updateLockOf(this.source.name, id), update);
  }

  /** Takes the locks in a fixed order, so that two updates never wait for each other. */
  withLocks<T>(ids: readonly string[], update: () => Promise<T>): Promise<T> {
    const sorted = [...new Set(ids)].sort();
    return sorted.reduce((inner, id) => () => this.withLock(id, inner), update)();
  }

  protected liveList<T extends Identified>(
    type: string,
    all: () => Promise<Records<T>>,
    one?: (id: string) => Promise<T>,
  ): LiveList<Bound<T, this>> {
    return new LiveList(type, {
      all: async () => this.bindAll(await all()),
      one: one && (async (id) => this.bind(await one(id))),
    });
  }
}

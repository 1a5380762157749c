import type { Page, PageArgs } from '../../platform/graph/index.js';
import { livePage } from '../../platform/vendor/live-pages.js';
import { mapRecords, type Records } from '../../platform/vendor/records.js';
import type { CintooApi } from './api.js';
import type { Identified } from './ids.js';
import { LiveList } from './live-list.js';
import type { CintooSession } from './session.js';

export type Held<T, S> = T & { scope: S };

/**
 * An account or a project, with the lists that one request has read in it. Cintoo's records do not
 * say where they are, so each carries its scope to the fields that lead on from it.
 */
export abstract class Scope<Path> {
  constructor(
    readonly session: CintooSession,
    readonly path: Path,
  ) {}

  get api(): CintooApi {
    return this.session.api;
  }

  hold<T>(record: T): Held<T, this> {
    return Object.assign({}, record, { scope: this });
  }

  holdAll<T>(records: Records<T>): Records<Held<T, this>> {
    return mapRecords(records, (record) => this.hold(record));
  }

  /** A page of one of its lists. `names` tell that list from every other, for cursors. */
  page<T>(names: unknown[], args: PageArgs, records: Records<T>): Promise<Page<T>> {
    return livePage(this.listKey(...names), args, records, this.session.report);
  }

  /** What tells one of its lists from every other, for cursors. */
  listKey(...names: unknown[]): unknown {
    return [this.session.source.name, this.path, ...names];
  }

  /** Runs an update that reads, merges and writes, so that two at once do not undo each other. */
  alone<T>(id: string, update: () => Promise<T>): Promise<T> {
    const { context, source } = this.session;
    return context.platform.locks.hold(`update:${source.name}:${id}`, update);
  }

  protected list<T extends Identified>(
    type: string,
    all: () => Promise<Records<T>>,
    one?: (id: string) => Promise<T>,
  ): LiveList<Held<T, this>> {
    return new LiveList(type, {
      all: async () => this.holdAll(await all()),
      one: one && (async (id) => this.hold(await one(id))),
    });
  }
}

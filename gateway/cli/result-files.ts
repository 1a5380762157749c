import { dirname, join, resolve } from 'node:path';
import { MeshError, quote } from '../../mesh/errors.js';
import type { MeshFile } from '../../mesh/files.js';
import { Draft } from './draft.js';
import { holdSignals } from './hold-signals.js';

/**
 * Writes a model and its companions to disk, all or none: a failure or a signal leaves the existing
 * files as they were, and adds no others. The caller must always call `close` at the end.
 */
export class ResultFiles {
  private readonly main: Draft;
  private companions: Draft[] = [];
  private releaseSignals?: () => Promise<void>;

  constructor(path: string) {
    this.main = new Draft(resolve(path));
  }

  /** Appends a chunk to the main file. */
  readonly append = (bytes: Uint8Array): void => {
    this.guard();
    this.main.append(bytes);
  };

  /** Ends the main file with the first of `files` and writes the rest beside it, but never over a file in `sources`. */
  async save(files: MeshFile[], sources: Set<string>): Promise<void> {
    const { main } = this;
    this.companions = files.slice(1).map(({ name }) => new Draft(join(dirname(main.path), name)));
    const targets = [main, ...this.companions]
      .map((draft, i) => ({ draft, bytes: files[i].bytes }))
      .filter(({ bytes, draft }) => !sources.has(draft.path) || !draft.changesNothing(bytes));
    const clash = targets.find(({ draft }) => sources.has(draft.path));
    if (clash) {
      throw new MeshError(
        'INVALID_OPTION',
        `The result would overwrite its own source, ${quote(clash.draft.path)}. Choose another name or folder.`,
      );
    }
    this.guard();
    for (const { bytes, draft } of targets) await draft.finish(bytes);
    // The main file is committed last, so that a reader who sees it also finds its companions.
    publishAll(targets.map(({ draft }) => draft).reverse());
  }

  async close(): Promise<void> {
    this.discard();
    await this.releaseSignals?.();
  }

  private guard(): void {
    this.releaseSignals ??= holdSignals(() => this.discard());
  }

  /** Discards the main file last, since its folder holds the others. */
  private discard(): void {
    for (const draft of [this.main, ...this.companions].reverse()) draft.discard();
  }
}

/** Commits synchronously, so that no signal is handled between two of the files. */
function publishAll(drafts: Draft[]): void {
  try {
    for (const draft of drafts) {
      // The last file needs no backup: nothing can fail after it, so one rename replaces the old
      // file.
      if (draft !== drafts.at(-1)) draft.setAside();
      draft.publish();
    }
  } catch (error) {
    for (const draft of [...drafts].reverse()) draft.restore();
    throw error;
  }
  for (const draft of drafts) draft.dropEarlier();
}

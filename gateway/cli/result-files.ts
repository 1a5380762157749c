import { dirname, join, resolve } from 'node:path';
import { MeshError, quote } from '../../mesh/errors.js';
import type { MeshFile } from '../../mesh/files.js';
import { AtomicFile } from './atomic-file.js';
import { cleanUpOnExit } from './exit-cleanup.js';

/**
 * Writes a model and its companions to disk, all or none: a failure or a signal leaves the existing
 * files as they were, and adds no others. The caller must always call `close` at the end.
 */
export class ResultFiles {
  private readonly main: AtomicFile;
  private companions: AtomicFile[] = [];
  private cancelCleanup?: () => Promise<void>;

  constructor(path: string) {
    this.main = new AtomicFile(resolve(path));
  }

  /** Appends a chunk to the main file. */
  readonly append = (bytes: Uint8Array): void => {
    this.registerCleanup();
    this.main.append(bytes);
  };

  /** Ends the main file with the first of `files` and writes the rest beside it, but never over a file in `sources`. */
  async save(files: MeshFile[], sources: Set<string>): Promise<void> {
    const { main } = this;
    this.companions = files
      .slice(1)
      .map(({ name }) => new AtomicFile(join(dirname(main.path), name)));
    const targets = [main, ...this.companions]
      .map((file, i) => ({ file, bytes: files[i].bytes }))
      .filter(({ bytes, file }) => !sources.has(file.path) || !file.matchesExisting(bytes));
    const clash = targets.find(({ file }) => sources.has(file.path));
    if (clash) {
      throw new MeshError(
        'INVALID_OPTION',
        `The result would overwrite its own source, ${quote(clash.file.path)}. Choose another name or folder.`,
      );
    }
    this.registerCleanup();
    for (const { bytes, file } of targets) await file.finish(bytes);
    // The main file is committed last, so that a reader who sees it also finds its companions.
    commitAll(targets.map(({ file }) => file).reverse());
  }

  async close(): Promise<void> {
    this.discard();
    await this.cancelCleanup?.();
  }

  private registerCleanup(): void {
    this.cancelCleanup ??= cleanUpOnExit(() => this.discard());
  }

  /** Discards the main file last, since its folder holds the others. */
  private discard(): void {
    for (const file of [this.main, ...this.companions].reverse()) file.discard();
  }
}

/** Commits synchronously, so that no signal is handled between two of the files. */
function commitAll(files: AtomicFile[]): void {
  try {
    for (const file of files) {
      // The last file needs no backup: nothing can fail after it, so one rename replaces the old
      // file.
      if (file !== files.at(-1)) file.backUpExisting();
      file.commit();
    }
  } catch (error) {
    for (const file of [...files].reverse()) file.rollBack();
    throw error;
  }
  for (const file of files) file.removeBackup();
}

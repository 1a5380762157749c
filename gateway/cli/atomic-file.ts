import {
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MeshError, quote } from '../../mesh/errors.js';
import { readWhole, writeAll } from '../../mesh/files.js';

/**
 * Writes are split into chunks of this size, so that a slow disk does not delay a signal for long.
 */
const CHUNK_BYTES = 1 << 23;

let nextSerial = 0;

/**
 * Writes a file under a temporary name, and renames it once it is complete. The caller must always
 * call `discard` at the end.
 */
export class AtomicFile {
  private readonly tempPath: string;
  private readonly backupPath: string;
  /** This is the outermost folder that had to be made for it. */
  private newFolder?: string;
  private isStarted = false;
  private isCommitted = false;
  private hasBackup = false;

  /** `path` must be absolute. */
  constructor(readonly path: string) {
    const stem = join(dirname(path), `.sitegraph-${process.pid}-${nextSerial++}`);
    this.tempPath = `${stem}.part`;
    this.backupPath = `${stem}.old`;
  }

  append(bytes: Uint8Array): void {
    if (!this.isStarted) this.newFolder = mkdirSync(dirname(this.path), { recursive: true });
    this.withTargetPath(() => {
      const descriptor = openSync(this.tempPath, this.isStarted ? 'a' : 'w');
      this.isStarted = true;
      try {
        writeAll(descriptor, bytes);
      } finally {
        closeSync(descriptor);
      }
    });
  }

  /** Tells whether the file at `path` already holds what has been appended, followed by `rest`. */
  matchesExisting(rest: Uint8Array): boolean {
    const whole = this.isStarted ? Buffer.concat([readWhole(this.tempPath), rest]) : rest;
    return Buffer.compare(readWhole(this.path), whole) === 0;
  }

  async finish(rest: Uint8Array): Promise<void> {
    if (statSync(this.path, { throwIfNoEntry: false })?.isDirectory()) {
      const message = `${quote(this.path)} is a folder, so no file can have that name.`;
      throw new MeshError('INVALID_OPTION', message);
    }
    for (let at = 0; at === 0 || at < rest.length; at += CHUNK_BYTES) {
      this.append(rest.subarray(at, at + CHUNK_BYTES));
      await nextTurn();
    }
  }

  /** Moves any existing file at `path` out of the way, so that `rollBack` can bring it back. */
  backUpExisting(): void {
    this.withTargetPath(() => {
      if (!lstatSync(this.path, { throwIfNoEntry: false })) return;
      renameSync(this.path, this.backupPath);
      this.hasBackup = true;
    });
  }

  commit(): void {
    this.withTargetPath(() => renameSync(this.tempPath, this.path));
    this.isCommitted = true;
  }

  /** Undoes `backUpExisting` and `commit`. */
  rollBack(): void {
    if (this.hasBackup) renameSync(this.backupPath, this.path);
    else if (this.isCommitted) rmSync(this.path);
    this.isCommitted = this.hasBackup = false;
  }

  removeBackup(): void {
    if (this.hasBackup) rmSync(this.backupPath);
  }

  /**
   * Removes the temporary file if it was not committed, and any empty folders that were made for
   * it.
   */
  discard(): void {
    if (this.isCommitted) return;
    if (this.isStarted) rmSync(this.tempPath, { force: true });
    try {
      const { newFolder } = this;
      for (let at = dirname(this.path); newFolder && at.startsWith(newFolder); at = dirname(at)) {
        rmdirSync(at);
      }
    } catch {
      // The folder is not empty, so it stays.
    }
  }

  /** Runs `work` so that its errors name the requested file instead of the temporary one. */
  private withTargetPath(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw Object.assign(error as Error, { path: this.path });
    }
  }
}

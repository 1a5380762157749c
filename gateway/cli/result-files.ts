// Puts a conversion's files on the disk. A failure leaves any earlier file of a name as it was.
import { closeSync, mkdirSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { MeshError, quote } from '../../mesh/errors.js';
import { readWhole, writeAll } from '../../mesh/io/disk.js';
import type { MeshFile } from '../../mesh/io/files.js';

let drafts = 0;

/** A file that is written under another name until it is whole. Its maker must `discard` it at last. */
export class Draft {
  readonly path: string;
  private readonly partial: string;
  private isStarted = false;

  constructor(path: string) {
    this.path = resolve(path);
    this.partial = join(dirname(this.path), `.sitegraph-${process.pid}-${drafts++}.part`);
  }

  readonly append = (bytes: Uint8Array): void => {
    if (!this.isStarted) mkdirSync(dirname(this.path), { recursive: true });
    const descriptor = openSync(this.partial, this.isStarted ? 'a' : 'w');
    this.isStarted = true;
    try {
      writeAll(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
  };

  /** Whether the file at `path` is already what this would be if it ended in `rest`. */
  changesNothing(rest: Uint8Array): boolean {
    const whole = this.isStarted ? Buffer.concat([readWhole(this.partial), rest]) : rest;
    return Buffer.compare(readWhole(this.path), whole) === 0;
  }

  finish(rest: Uint8Array): void {
    if (statSync(this.path, { throwIfNoEntry: false })?.isDirectory()) {
      const message = `${quote(this.path)} is a folder, so no file can have that name.`;
      throw new MeshError('INVALID_OPTION', message);
    }
    this.append(rest);
    renameSync(this.partial, this.path);
  }

  discard(): void {
    if (this.isStarted) rmSync(this.partial, { force: true });
  }
}

/** Ends `main` with the first file and writes the rest beside it, but never over a file in `sources`. */
export function saveFiles(files: MeshFile[], main: Draft, sources: Set<string>): void {
  const targets = files
    .map(({ name, bytes }, i) => ({
      bytes,
      draft: i === 0 ? main : new Draft(join(dirname(main.path), name)),
    }))
    .filter(({ bytes, draft }) => !sources.has(draft.path) || !draft.changesNothing(bytes));
  const clash = targets.find(({ draft }) => sources.has(draft.path));
  if (clash) {
    throw new MeshError(
      'INVALID_OPTION',
      `The result would overwrite its own source, ${quote(clash.draft.path)}. Choose another name or folder.`,
    );
  }
  // The main file comes last, so whoever sees it finds its companions.
  for (const { bytes, draft } of targets.reverse()) {
    try {
      draft.finish(bytes);
    } finally {
      draft.discard();
    }
  }
}

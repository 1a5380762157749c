import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isScanFormat } from '../../mesh/files.js';
import { UserError } from '../errors/errors.js';
import type { Blobs } from '../files/blobs.js';
import { Checksum } from '../files/checksum.js';
import { baseNameOf } from '../files/file-names.js';
import type { Files, NewFile } from '../files/files.js';
import type { IndexReader } from '../index/index-reader.js';
import type { FileItem } from '../index/items.js';
import { wasRefused } from '../vendor/vendor-errors.js';
import { memoryCapPassed, scanTooLarge } from './caps.js';
import {
  type Companion,
  CompanionFinder,
  type CompanionSearch,
  type ModelFiles,
} from './find-companion.js';
import type { Done, TaskHooks } from './mesh-process.js';
import { meshFormatOf } from './model-input.js';
import type { CompanionQuestion, MadeFile, ScratchFile, TaskRequest } from './protocol.js';
import type { TaskInput, TaskName, TaskValue } from './tasks/table.js';

/** The work that a task runs for. A `JobRun` fits this interface. */
export interface MeshWork extends CompanionSearch {
  readonly signal: AbortSignal;
  /** Background work waits for every other task, and gives way to one that has no process. */
  readonly isBackground?: boolean;
  progress?(share: number): void;
}

export interface TaskFile extends ModelFiles {
  /**
   * If an optional file cannot be fetched, the task's `open` throws a `MeshError`. Without any
   * other file, the task never starts.
   */
  isOptional?: boolean;
}

export interface TaskOutcome<Value> {
  value: Value;
  /** These are stored, but a sweep deletes their blobs unless a file comes to hold them. */
  files: NewFile[];
}

/** Where a workbench finds a task's inputs and stores its outputs. */
export interface TaskStorage {
  reader: IndexReader;
  files: Files;
  blobs: Blobs;
}

/** The processes that a workbench runs its tasks in. */
export interface TaskRunner {
  /** The most bytes of memory that a process may use. */
  readonly memoryCap: number;
  /** The most bytes that a scan may have. It is read in pieces, so it may be larger than the cap. */
  readonly largestScan: number;
  perform(
    callerId: string,
    request: TaskRequest,
    hooks: TaskHooks,
    isBackground?: boolean,
  ): Promise<Done>;
}

/** The rest of a task's progress is for storing what it made. */
const TASK_SHARE = 0.95;
const UNUSABLE_CODES =
  /^(UNKNOWN_FORMAT|UNSUPPORTED|MALFORMED|NO_GEOMETRY|(MEMORY_)?LIMIT_EXCEEDED)$/;

/** Brings one task's files to a scratch folder, from any store or vendor, and stores its results. */
export class Workbench {
  /** Each companion that the task has asked for. */
  readonly questions = new Map<string, CompanionQuestion>();
  private readonly finders: CompanionFinder[];
  private readonly copies = new Map<string, Promise<{ path: string; checksum: string }>>();

  constructor(
    private readonly storage: TaskStorage,
    private readonly pool: TaskRunner,
    private readonly work: MeshWork,
    private readonly files: readonly TaskFile[],
    private readonly folder: string,
  ) {
    this.finders = files.map((file) => new CompanionFinder(storage.reader, work, file));
  }

  async run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
  ): Promise<TaskOutcome<TaskValue<Name>>> {
    const { value, files } = await this.perform(task, input);
    const stored: NewFile[] = [];
    for (const { name, ...file } of files)
      stored.push({ name, blob: await this.storage.blobs.adopt(file, this.work.signal) });
    return { value, files: stored };
  }

  /** This is like `run`, but leaves the task's files in the scratch folder. */
  async perform<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
  ): Promise<{ value: TaskValue<Name>; files: MadeFile[] }> {
    const { work, folder } = this;
    // The files are fetched first, so that a slow vendor holds no process.
    const files: TaskRequest['files'] = [];
    for (const file of this.files) files.push(await this.bring(file));

    const done = await this.pool.perform(
      work.catalog.caller.id,
      { task, input, files, folder },
      {
        signal: work.signal,
        progress: (share) => work.progress?.(share * TASK_SHARE),
        findCompanion: (question) => this.answer(question),
      },
      work.isBackground,
    );
    return { value: done.value as TaskValue<Name>, files: done.files };
  }

  /** Adds their vendors' advice to an error which says that the files are no usable models. */
  advised(error: unknown): unknown {
    if (!(error instanceof UserError && UNUSABLE_CODES.test(error.code))) return error;
    const models = this.files.map(({ file }) => file);
    const message = this.storage.files.withAdvice(error.message, models);
    return new UserError(error.code, message, error.field);
  }

  find({ file, reference, from }: CompanionQuestion): Promise<Companion | undefined> {
    return this.finders[file].find(reference, from);
  }

  /**
   * Returns our own SHA-256 of the bytes. A vendor's checksum is not trusted, since callers share
   * results by it.
   */
  async checksumOf(file: FileItem): Promise<string> {
    return (file.held && file.checksum) ?? (await this.copyOf(file)).checksum;
  }

  private async bring({ file, isOptional }: TaskFile): Promise<TaskRequest['files'][number]> {
    try {
      return { name: engineNameOf(file), path: (await this.copyOf(file)).path };
    } catch (error) {
      if (isOptional && wasRefused(error) && !this.work.signal.aborted)
        return { problem: error.message };
      throw error;
    }
  }

  private async answer({ file, reference, from }: CompanionQuestion): Promise<ScratchFile | null> {
    const question = { file, reference, from };
    this.questions.set(JSON.stringify(question), question);
    const found = await this.find(question);
    return found ? { name: found.name, path: (await this.copyOf(found.file)).path } : null;
  }

  private copyOf(file: FileItem): Promise<{ path: string; checksum: string }> {
    const copy =
      this.copies.get(file.id) ?? this.copy(file, join(this.folder, `in-${this.copies.size}`));
    this.copies.set(file.id, copy);
    return copy;
  }

  private async copy(file: FileItem, path: string): Promise<{ path: string; checksum: string }> {
    const { signal } = this.work;
    // Any file but a scan is loaded whole, so one that is larger than the cap need not be fetched.
    const [most, refusal] = isScanFormat(meshFormatOf(file))
      ? [this.pool.largestScan, scanTooLarge]
      : [this.pool.memoryCap, memoryCapPassed];
    if ((file.size ?? 0) > most) throw refusal(most);
    const known = file.held && file.checksum;
    const blob = file.held?.blob;
    if (known && blob && (await this.storage.blobs.copyTo(blob, path))) {
      return { path, checksum: known };
    }
    const checksum = new Checksum();
    async function* measured(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      let size = 0;
      for await (const chunk of chunks) {
        if ((size += chunk.length) > most) throw refusal(most);
        if (!known) checksum.add(chunk);
        yield chunk;
      }
    }
    const { body } = await this.storage.files.open(file, { signal });
    await pipeline(body, measured, createWriteStream(path, { mode: 0o600 }), { signal });
    return { path, checksum: known ?? checksum.finish() };
  }
}

/**
 * Returns the name that the engine sees. An upload's name may be a path among its companions, but a
 * vendor's file is known by its base name.
 */
export function engineNameOf(file: FileItem): string {
  return file.held ? file.name : baseNameOf(file.name);
}

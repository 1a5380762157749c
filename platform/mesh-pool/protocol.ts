// The messages between the server and a mesh process: one line of JSON at a time, on one pipe. The
// process reads it with blocking calls, because the engine asks for companions in mid-parse.

/** The pipe's descriptor in the child. Libraries print on the standard ones. */
export const CHANNEL = 3;

/**
 * V8 prints this when its heap is full, and our watchdog does when the whole process passes its
 * cap.
 */
export const OUT_OF_MEMORY = 'out of memory';

/** Bytes never cross the pipe: they wait in a scratch file. */
export interface ScratchFile {
  name: string;
  path: string;
}

export interface MadeFile extends ScratchFile {
  size: number;
  /** It has the form `sha256:…`. */
  checksum: string;
}

export interface TaskRequest {
  task: string;
  input: unknown;
  /** Each file that the task may open, or why it could not be fetched. */
  files: (ScratchFile | { problem: string })[];
  /** The folder that the task writes its results to. */
  folder: string;
}

export interface CompanionQuestion {
  /** The index of the model among the request's files. */
  file: number;
  reference: string;
  from: string;
}

export type TaskEnding =
  | { type: 'done'; value: unknown; files: MadeFile[] }
  | { type: 'refused'; code: string; message: string; field?: (string | number)[] }
  | { type: 'failed'; stack: string; systemCode?: string };

export type ChildMessage =
  /** The first, with a share of 0, says that the task has begun. */
  | { type: 'progress'; share: number }
  /** The server answers this with a `ScratchFile`, or null. */
  | ({ type: 'companion' } & CompanionQuestion)
  | (TaskEnding & { rss: number });

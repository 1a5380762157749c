// A task is one kind of work that the server hands to a mesh process, such as a conversion.
import type { MeshFile } from '../../../mesh/files.js';
import type { ModelInput } from '../../../mesh/index.js';

export interface TaskContext {
  /** Loads one of the task's files whole. Its companions are fetched when the reader asks for them. */
  open(index: number): ModelInput;
  /** Reports how much of the task is done, from 0 to 1. */
  progress: (share: number) => void;
}

export interface TaskResult<Value> {
  value: Value;
  /** The server stores these as blobs. */
  files?: MeshFile[];
}

/** A task's input and value travel as JSON. A `MeshError` that it throws reaches the caller. */
export type Task<Input, Value> = (input: Input, context: TaskContext) => Promise<TaskResult<Value>>;

// A task is one kind of work that the server hands to a mesh process, such as a conversion.
import type { MeshFile } from '../../../mesh/files.js';
import type { Limits, ModelInput } from '../../../mesh/index.js';

export interface TaskContext {
  /** Opens one of the task's files. Its companions are fetched when the reader asks for them. */
  open(index: number): ModelInput;
  /** These are the engine's limits that follow from the process's memory cap. */
  limits: Partial<Limits>;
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

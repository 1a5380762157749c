import type { MeshFile } from '../../../mesh/files.js';
import type { ModelInput } from '../../../mesh/index.js';

/** A task's view of the world, inside a mesh process. */
export interface TaskContext {
  /** One of the files that it was given, loaded whole, with a way to ask for its companions. */
  open(index: number): ModelInput;
  /** From 0 to 1. */
  progress: (share: number) => void;
}

export interface TaskResult<Value> {
  value: Value;
  /** The server stores these as blobs. */
  files?: MeshFile[];
}

/** Its input and value travel as JSON. A `MeshError` that it throws reaches the caller. */
export type Task<Input, Value> = (input: Input, context: TaskContext) => Promise<TaskResult<Value>>;

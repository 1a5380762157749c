import type { Task } from './task.js';

/** Lists what a mesh process can do. The server imports only the types, and so loads no parser. */
export const tasks = {
  convert: async () => (await import('./convert.js')).convertTask,
  merge: async () => (await import('./merge.js')).mergeTask,
  build: async () => (await import('./build.js')).buildTask,
  inspect: async () => (await import('./inspect.js')).inspectTask,
  render: async () => (await import('./render.js')).renderTask,
  shrink: async () => (await import('./shrink.js')).shrinkTask,
  view: async () => (await import('./view.js')).viewTask,
  survey: async () => (await import('./survey.js')).surveyTask,
  triangulate: async () => (await import('./triangulate.js')).triangulateTask,
  references: async () => (await import('./references.js')).referencesTask,
  sidecars: async () => (await import('./sidecars.js')).sidecarsTask,
  stage: async () => (await import('./stage.js')).stageTask,
} satisfies Record<string, () => Promise<Task<never, unknown>>>;

export type TaskName = keyof typeof tasks;

type TaskOf<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;
export type TaskInput<Name extends TaskName> = Parameters<TaskOf<Name>>[0];
export type TaskValue<Name extends TaskName> = Awaited<ReturnType<TaskOf<Name>>>['value'];

import type { JobRun } from './handler.js';

/**
 * Returns a view of a job for one part of its work, with steps under a prefix and progress within a
 * span.
 */
export function partOf(job: JobRun, prefix: string, from: number, to: number): JobRun {
  return {
    id: job.id,
    platform: job.platform,
    caller: job.caller,
    catalog: job.catalog,
    readings: job.readings,
    signal: job.signal,
    get willResume() {
      return job.willResume;
    },
    progress: (share) => job.progress(share === null ? null : from + share * (to - from)),
    warn: (code, message) => job.warn(code, message),
    report: (result) => job.report(result),
    step: (name, work) => job.step(`${prefix}/${name}`, work),
    forget: (...names) => job.forget(...names.map((name) => `${prefix}/${name}`)),
    checkAccess: () => job.checkAccess(),
    dependOn: (id) => job.dependOn(id),
    poll: (look) => job.poll(look),
  };
}

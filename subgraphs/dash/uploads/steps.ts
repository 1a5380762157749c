import type { JobControl } from '../../../platform/jobs/job-control.js';

/**
 * Groups a job's steps under one prefix, so that all can be forgotten once their work has been
 * undone.
 */
export class Steps {
  private readonly names = new Set<string>();

  constructor(
    private readonly job: JobControl,
    private readonly prefix: string,
  ) {}

  run<T>(name: string, work: (attempt: { mayHaveRun: boolean }) => Promise<T>): Promise<T> {
    this.names.add(`${this.prefix}:${name}`);
    return this.job.step(`${this.prefix}:${name}`, work);
  }

  forgetAll(): Promise<void> {
    return this.job.forget(...this.names);
  }
}

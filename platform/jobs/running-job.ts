import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Updateable } from 'kysely';
import type { Caller } from '../access/caller.js';
import type { Callers } from '../access/callers.js';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { UserError } from '../errors/errors.js';
import type { CatalogView } from '../index/catalog-view.js';
import { mergeProvenances } from '../index/lineage.js';
import { Readings } from '../index/readings.js';
import type { Services } from '../services.js';
import type { Events } from '../stores/events.js';
import type { JobRun } from './handler.js';
import { type JobResult, JobStatus, jobTopic, type JobWarning } from './job.js';

/** A step that has begun has an entry; one that has ended has `done` as well. */
type Steps = Record<string, { done?: true; value?: unknown }>;

const PROGRESS_EVERY_MS = 200;
const MAX_WARNINGS = 500;
const FIRST_POLL_MS = 50;
const LONGEST_POLL_MS = 5000;

/** One attempt at a job, and the only writer of its row while it holds the lease. */
export class RunningJob implements JobRun {
  readonly id: string;
  readonly catalog: CatalogView;
  readonly result: JobResult;
  readonly readings: Readings;
  willResume = false;

  private readonly controller = new AbortController();
  private readonly warnings: JobWarning[];
  private readonly steps: Steps;
  private readonly dependencies = new Set<string>();
  private share: number | null = 0;
  private pendingSave?: NodeJS.Timeout;

  constructor(
    private readonly db: Database,
    private readonly events: Events,
    private readonly callers: Callers,
    /** The services that the handler is given. */
    readonly platform: Services,
    private readonly row: Tables['jobs'],
    readonly caller: Caller,
  ) {
    this.id = row.id;
    this.catalog = platform.catalogFor(caller);
    this.result = JSON.parse(row.result) as JobResult;
    this.readings = new Readings(platform.reader);
    this.warnings = JSON.parse(row.warnings) as JobWarning[];
    this.steps = JSON.parse(row.steps) as Steps;
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  abort(reason: unknown): void {
    this.controller.abort(reason);
  }

  progress(share: number | null): void {
    this.share = share === null ? null : Math.min(Math.max(share, this.share ?? 0), 1);
    this.saveSoon();
  }

  warn(code: string, message: string): void {
    if (this.warnings.some((known) => known.code === code && known.message === message)) return;
    if (this.warnings.length < MAX_WARNINGS) this.warnings.push({ code, message });
    else this.warnings[MAX_WARNINGS] = { code: 'MORE_WARNINGS', message: 'More were left out.' };
    this.saveSoon();
  }

  report(result: JobResult): void {
    Object.assign(this.result, result);
    this.saveSoon();
  }

  async step<T>(name: string, work: (attempt: { mayHaveRun: boolean }) => Promise<T>): Promise<T> {
    const known = Object.hasOwn(this.steps, name) ? this.steps[name] : undefined;
    if (known?.done) return known.value as T;
    await this.checkAccess();
    await this.saveStep(name, {});
    this.signal.throwIfAborted();
    const value = await work({ mayHaveRun: known !== undefined });
    await this.saveStep(name, { done: true, value });
    return value;
  }

  async forget(...names: string[]): Promise<void> {
    for (const known of Object.keys(this.steps)) {
      const isMeant = names.some((name) => known === name || known.startsWith(`${name}/`));
      if (isMeant) Reflect.deleteProperty(this.steps, known);
    }
    await this.update({ steps: JSON.stringify(this.steps) });
  }

  dependOn(id: string): void {
    this.dependencies.add(id);
  }

  async poll<T>(look: () => Promise<T | undefined>): Promise<T> {
    for (let wait = FIRST_POLL_MS; ; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
      const found = await look();
      if (found !== undefined) return found;
      await sleep(wait, undefined, { signal: this.signal });
    }
  }

  /**
   * Throws if the caller's key is no longer valid, or no longer sees something that the job works
   * on.
   */
  async checkAccess(): Promise<void> {
    const view = this.platform.catalogFor(await this.callers.redeem(this.row.caller));
    const items = await Promise.all([...this.dependencies].map((id) => view.item(id)));
    if (items.every(Boolean) && (await view.sees(this.readings.provenances))) return;
    throw new UserError('NOT_FOUND', 'A file or project that the job works on is no longer there.');
  }

  /**
   * Writes the progress, warnings and result, with `columns`, unless the job has been cancelled or
   * taken over.
   */
  async save(columns: Updateable<Tables['jobs']> = {}): Promise<boolean> {
    clearTimeout(this.pendingSave);
    this.pendingSave = undefined;
    const gathered = { progress: this.share, ...this.findings() };
    const running = this.held().where('status', '=', JobStatus.RUNNING);
    const saved = await running.set({ ...gathered, ...columns }).executeTakeFirstOrThrow();
    this.events.publish(jobTopic(this.id));
    return saved.numUpdatedRows > 0;
  }

  /** Writes to the row whatever its status, so that a cancelled job's steps are still recorded. */
  async update(columns: Updateable<Tables['jobs']>): Promise<boolean> {
    const { numUpdatedRows } = await this.held().set(columns).executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  /** Warnings quote what was read, so they are never stored without the record of it. */
  private findings(): Pick<Tables['jobs'], 'warnings' | 'result'> {
    const provenances = mergeProvenances(this.result.provenances, this.readings.provenances);
    const result = { ...this.result, provenances };
    return { warnings: JSON.stringify(this.warnings), result: JSON.stringify(result) };
  }

  private held() {
    const jobs = this.db.write.updateTable('jobs');
    return jobs.where('id', '=', this.id).where('runner', '=', this.row.runner);
  }

  private async saveStep(name: string, step: Steps[string]): Promise<void> {
    this.steps[name] = step;
    const columns = { steps: JSON.stringify(this.steps), ...this.findings() };
    if (!(await this.update(columns))) this.abort(new Error('Another runner has taken the job.'));
  }

  private saveSoon(): void {
    this.pendingSave ??= setTimeout(() => {
      // A failure here is harmless, since everything is saved again when the job ends.
      this.save().catch(() => {});
    }, PROGRESS_EVERY_MS).unref();
  }
}

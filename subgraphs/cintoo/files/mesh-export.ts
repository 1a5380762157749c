import { ApiError, UserError } from '../../../platform/errors/errors.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import { lookUp } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { unlessRefused, VendorOutage, wasRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CintooApi } from '../api.js';
import { ProjectContents } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import type { Delivered } from './delivery.js';
import type { MeshOrder } from './export-inputs.js';
import type { CintooFile } from './types.js';

/**
 * Has Cintoo make a mesh, once. No route reports on that work or takes an idempotency key, so the
 * file list is watched instead, and a mark in the file's name finds it when the answer was lost.
 */
export class MeshExport {
  private readonly name: string;

  constructor(
    private readonly api: CintooApi,
    private readonly project: ProjectPath,
    private readonly order: MeshOrder,
    private readonly mark: string,
    private readonly job: JobControl,
  ) {
    this.name = `${order.name} (${mark})`;
  }

  async result(): Promise<Delivered> {
    const { api, project, job } = this;
    // Cintoo may have begun an export and then answered with an error, which led to this retry.
    const earlier = await this.find(null);
    const answered = await job.step(
      'start',
      async ({ mayHaveRun }) => earlier?.id ?? (mayHaveRun ? null : this.start()),
    );
    if (!answered) {
      const message = `Cintoo's answer was lost, and the export is not asked for again. If no file named "${this.name}" appears at Cintoo, cancel this job and start another.`;
      job.warn('OUTCOME_UNKNOWN', message);
    }
    const id = await job.step('listed', () =>
      this.watch(async () => (await this.find(answered))?.id),
    );
    return this.watch(async () => {
      if (!(await this.hasBytes(id))) return undefined;
      // The list is read again, since the size that it gave before the bytes came is out of date.
      const contents = await ProjectContents.read(api, project);
      const file = contents.file(id);
      if (!file) throw this.removed();
      return [contents.asset(file), ...contents.scenesDownTo(file.workzoneId ?? '')];
    });
  }

  /** Returns the id of the file to come, or null if nobody knows whether Cintoo has begun. */
  private async start(): Promise<string | null> {
    try {
      return await this.api.files.exportMesh(this.project, { ...this.order, name: this.name });
    } catch (error) {
      this.job.signal.throwIfAborted();
      if (!isSettled(error)) return null;
      await this.job.forget('start');
      throw error;
    }
  }

  /** Finds the file by its id, or without one by its mark. */
  private async find(id: string | null): Promise<Unbound<CintooFile> | undefined> {
    const field = id ? 'id' : 'name';
    const isIt = (value: string): boolean => (id ? value === id : value.includes(this.mark));
    return lookUp(
      await this.api.files.list(this.project),
      (file) => isIt(file[field]),
      (record) => record.mayHave(field, isIt),
    );
  }

  /** The bytes decide, since nothing says what the record of an unfinished file holds. */
  private async hasBytes(id: string): Promise<boolean> {
    const file = await this.find(id);
    if (!file) throw this.removed();
    if (!file.blobName) return false;
    const head = await unlessRefused(this.api.files.head(this.project, file.blobName, 1), 404, 416);
    return Boolean(head?.length);
  }

  /** An export goes on at Cintoo through an outage of its API, so the watch does too. */
  private watch<T>(look: () => Promise<T | undefined>): Promise<T> {
    return this.job.poll(() =>
      look().catch((error: unknown) => {
        if (!(error instanceof VendorOutage)) throw error;
        this.job.warn(error.code, 'Cintoo did not always answer while its export was awaited.');
        return undefined;
      }),
    );
  }

  private removed(): UserError {
    const message = `Cintoo no longer lists "${this.name}": its export failed, or it was deleted.`;
    return new UserError('EXPORT_FAILED', message);
  }
}

/** Tells whether a failed call was never sent, or is one that Cintoo has finished with. */
function isSettled(error: unknown): boolean {
  if (error instanceof VendorOutage) return !error.mayStillAct;
  return wasRefused(error) || (error instanceof ApiError && error.code === 'SOURCE_NEEDS_LOGIN');
}

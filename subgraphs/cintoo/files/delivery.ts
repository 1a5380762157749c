import { checkInput } from '../../../platform/errors/check-input.js';
import type { Content } from '../../../platform/files/content.js';
import { kindOf } from '../../../platform/files/file-types.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import {
  filterRecords,
  lookUp,
  mapRecords,
  type Records,
} from '../../../platform/vendor/records.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CintooApi } from '../api.js';
import { type CintooRef, fileNameOf, ProjectContents, recordKey } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import { type CintooDeclaredFileInput, uploadName } from './inputs.js';

export type Delivered = [AssetListing<CintooRef>, ...Listing<CintooRef>[]];

/**
 * Puts one file into a project. Bytes in storage are invisible until they are registered, and
 * Cintoo clears away those that never are, so a failure leaves nothing to undo.
 */
export class FileDelivery {
  private readonly declaration: CintooDeclaredFileInput;

  constructor(
    private readonly api: CintooApi,
    private readonly project: ProjectPath,
    private readonly file: { name: string; content: Content },
    private readonly job: JobControl,
  ) {
    const { size, md5 } = file.content;
    this.declaration = { ...checkInput(uploadName, file), size, md5 };
  }

  async into(workzoneId: string): Promise<Delivered> {
    const { api, job, declaration } = this;
    const earlier = await job.step('namesakes', async () => {
      const { items, skipped } = await this.sameNamedIn(workzoneId);
      return [...items, ...skipped.flatMap((record) => recordKey.safeParse(record.raw).data ?? [])];
    });
    if (earlier.length > 0) {
      const message = `The work zone already held a file named "${declaration.name}", which was kept.`;
      job.warn('NAME_IN_USE', message);
    }
    await job.step('store', async () => {
      const { files } = await api.files.signUploads({ ...this.project, workzoneId }, [declaration]);
      await api.files.store(files[0].url, this.file.content);
    });
    const look = async (): Promise<string | undefined> => {
      const isNew = (id: string): boolean => !earlier.includes(id);
      return lookUp(await this.sameNamedIn(workzoneId), isNew, (record) =>
        record.mayHave('id', isNew),
      );
    };
    const id = await job.step(
      'register',
      async ({ mayHaveRun }) => (mayHaveRun && (await look())) || this.register(workzoneId, look),
    );
    return job.poll(async () => {
      const contents = await ProjectContents.read(api, this.project);
      const file = contents.file(id);
      if (!file) return undefined;
      if (kindOf(declaration.name) === 'POINT_CLOUD' && file.category !== 'scan') {
        const message = `Cintoo filed "${declaration.name}" under "${file.category}", and not as a scan. Import scans with Cintoo Connect.`;
        job.warn('NOT_A_SCAN', message);
      }
      return [contents.asset(file), ...contents.scenesDownTo(workzoneId)];
    });
  }

  private async register(
    workzoneId: string,
    look: () => Promise<string | undefined>,
  ): Promise<string> {
    try {
      const path = { ...this.project, workzoneId };
      return (await this.api.files.register(path, [this.declaration]))[0];
    } catch (error) {
      if (isSourceRefused(error)) {
        // Cintoo made nothing, and may have cleared the bytes away by the time of a retry.
        await this.job.forget('namesakes', 'store', 'register');
        throw error;
      }
      // The file may have been registered even though the answer was lost.
      const id = await look().catch(() => undefined);
      if (id) return id;
      throw error;
    }
  }

  private async sameNamedIn(workzoneId: string): Promise<Records<string>> {
    const { name } = this.file;
    const sameNamed = filterRecords(
      await this.api.files.list(this.project),
      (file) => file.workzoneId === workzoneId && fileNameOf(file) === name,
      // Cintoo may list a name without its extension.
      (record) =>
        record.mayHave('workzoneId', workzoneId) &&
        record.mayHave('name', (listed) => name.startsWith(listed)),
    );
    return mapRecords(sameNamed, ({ id }) => id);
  }
}

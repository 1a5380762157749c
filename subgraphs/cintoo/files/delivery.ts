import { checkInput } from '../../../platform/check-input.js';
import type { Content } from '../../../platform/files/content.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { isRefusal } from '../../../platform/vendor/vendor-errors.js';
import type { CintooApi } from '../api.js';
import { type CintooRef, fileNameOf, ProjectContents } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import { WorkzoneTree } from '../workzones/tree.js';
import type { Declaration } from './client.js';
import { uploadName } from './inputs.js';

export type Delivered = [AssetListing<CintooRef>, ...Listing<CintooRef>[]];

/**
 * Puts one file into a project. Bytes in storage are invisible until they are registered, and
 * Cintoo clears away those that never are, so a failure leaves nothing to undo.
 */
export class FileDelivery {
  private readonly declaration: Declaration;

  constructor(
    private readonly api: CintooApi,
    private readonly project: ProjectPath,
    private readonly file: { name: string; content: Content },
    private readonly job: JobRun,
  ) {
    const { size, md5 } = file.content;
    this.declaration = { ...checkInput(uploadName, file), size, md5 };
  }

  /** Gives the work zone that these names lead to from the root, and makes those that are missing. */
  async reach(path: readonly string[]): Promise<string> {
    const { workzones } = this.api;
    const tree = new WorkzoneTree(await workzones.list(this.project));
    let id = tree.requireRoot().id;
    for (const [depth, name] of path.entries()) {
      // A zone that an earlier try made is found like any other.
      const known = tree
        .childrenOf(id)
        .items.find((zone) => zone.name.normalize() === name.normalize());
      const zone = { name, parentWorkzoneId: id };
      const make = async (): Promise<string> => (await workzones.create(this.project, zone)).id;
      id = known?.id ?? (await this.job.step(`workzone ${depth} in ${id}`, make));
    }
    return id;
  }

  async into(workzoneId: string): Promise<Delivered> {
    const { api, job, declaration } = this;
    const earlier = await job.step('namesakes', () => this.namesakesIn(workzoneId));
    if (earlier.length > 0) {
      const message = `The work zone already held a file named "${declaration.name}", which was kept.`;
      job.warn('NAME_IN_USE', message);
    }
    await job.step('store', async () => {
      const { files } = await api.files.signUploads({ ...this.project, workzoneId }, [declaration]);
      await api.files.store(files[0].url, this.file.content);
    });
    const look = async (): Promise<string | undefined> =>
      (await this.namesakesIn(workzoneId)).find((id) => !earlier.includes(id));
    const id = await job.step(
      'register',
      async ({ mayHaveRun }) => (mayHaveRun && (await look())) || this.register(workzoneId, look),
    );
    return job.poll(async () => {
      const contents = await ProjectContents.read(api, this.project);
      const file = contents.files.find((listed) => listed.id === id);
      return file && [contents.asset(file), ...contents.scenesDownTo(workzoneId)];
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
      if (isRefusal(error)) {
        // Cintoo made nothing, and may have cleared the bytes away by the time of a retry.
        await this.job.forget('namesakes', 'store', 'register');
        throw error;
      }
      // Perhaps only the answer was lost.
      const id = await look().catch(() => undefined);
      if (id) return id;
      throw error;
    }
  }

  private async namesakesIn(workzoneId: string): Promise<string[]> {
    const { items } = await this.api.files.list(this.project);
    return items
      .filter((file) => file.workzoneId === workzoneId && fileNameOf(file) === this.file.name)
      .map(({ id }) => id);
  }
}

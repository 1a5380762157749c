import { Refusal } from '../../../platform/errors.js';
import type { Content } from '../../../platform/files/content.js';
import { extensionOf } from '../../../platform/files/file-types.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { isRefusal } from '../../../platform/vendor/vendor-errors.js';
import type { CintooApi } from '../api.js';
import { type CintooRef, fileNameOf, ProjectContents } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import { WorkzoneTree } from '../workzones/tree.js';
import type { Declaration } from './client.js';

export type Delivered = [AssetListing<CintooRef>, ...Listing<CintooRef>[]];

/** Cintoo tells a file's format by its extension, so a name without one is refused. */
export function declarationOf(
  { name, size, md5 }: Omit<Declaration, 'extension'>,
  field: (string | number)[] = ['name'],
): Declaration {
  const extension = extensionOf(name);
  if (extension) return { name, extension, size, md5: md5.toLowerCase() };
  const message = `Cintoo needs a name that ends in an extension, such as .pdf, but "${name}" has none.`;
  throw new Refusal('INVALID_INPUT', message, field);
}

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
    this.declaration = declarationOf({ ...file.content, name: file.name });
  }

  /** Gives the work zone that these names lead to from the root, and makes those that are missing. */
  async reach(path: readonly string[]): Promise<string> {
    const { workzones } = this.api;
    const tree = new WorkzoneTree((await workzones.list(this.project)).items);
    const { root } = tree;
    if (!root) {
      const message = "The signed-in Cintoo user is no member of the project's root work zone.";
      throw new Refusal('VENDOR_FORBIDDEN', message, ['projectId']);
    }
    let id = root.id;
    for (const [depth, name] of path.entries()) {
      // A zone that an earlier try made is found like any other.
      const known = tree.childrenOf(id).find((zone) => zone.name.normalize() === name.normalize());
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
    const id = await job.step('register', async ({ mayHaveRun }) => {
      const found = mayHaveRun ? await this.namesakesIn(workzoneId) : [];
      return found.find((other) => !earlier.includes(other)) ?? this.register(workzoneId);
    });
    return job.poll(async () => {
      const contents = await ProjectContents.read(api, this.project);
      const file = contents.files.find((listed) => listed.id === id);
      return file && [contents.asset(file), ...contents.scenesDownTo(workzoneId)];
    });
  }

  private async register(workzoneId: string): Promise<string> {
    try {
      const path = { ...this.project, workzoneId };
      return (await this.api.files.register(path, [this.declaration]))[0];
    } catch (error) {
      // Cintoo made nothing, and may have cleared the bytes away by the time of a retry.
      if (isRefusal(error)) await this.job.forget('namesakes', 'store', 'register');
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

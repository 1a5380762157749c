import { ApiError, messageOf, UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import type { RexApi } from '../api.js';
import { isModelName, MODEL_TYPE } from '../files/formats.js';
import type { FileRecord } from '../files/types.js';
import { createFile } from '../files/writes.js';
import type { ProjectRecord } from '../projects/types.js';
import type { ReferenceFields } from '../references/client.js';
import type { RexRef } from '../sync/listings.js';
import type { Mirror } from '../sync/mirror.js';
import { Scaffold } from './scaffold.js';

export interface Parcel {
  project: ProjectRecord;
  path: string[];
  /** With an extension that REX takes. */
  name: string;
  content: Content;
  description?: string | null;
  placing?: Pick<ReferenceFields, 'relativeTransformation' | 'fileTransformation'>;
}

export type Delivered = [AssetListing<RexRef>, ...Listing<RexRef>[]];

const steps = {
  name: 'rex:name',
  references: 'rex:references',
  file: 'rex:file',
  content: 'rex:content',
};

/**
 * Takes one file to REX. A model is viewable only on a reference of its own below the root, with
 * the type `rex` and its content uploaded. Only the upload ends with the job's signal: a smaller
 * write that was cut off could land after the clean-up had looked for it.
 */
export class Courier {
  private readonly api: RexApi;
  private readonly mirror: Mirror;
  private readonly scaffold: Scaffold;
  /** A document needs references only to be somewhere other than the project's top. */
  private readonly isAnchored: boolean;
  private fileId?: string;
  private mayHaveFile = false;

  constructor(
    source: { api: RexApi; mirror: Mirror },
    private readonly parcel: Parcel,
    private readonly job: JobRun,
  ) {
    ({ api: this.api, mirror: this.mirror } = source);
    this.scaffold = new Scaffold(this.api, this.mirror.tools, parcel.project, job);
    this.isAnchored = isModelName(parcel.name) || parcel.path.length > 0;
  }

  /** Gives the new asset, followed by its project and that project's scenes. */
  async deliver(): Promise<Delivered> {
    const { job, parcel } = this;
    await job.step(steps.name, () => this.checkName());
    try {
      const fileId = await this.mirror.exclusively(parcel.project.id, () => this.prepare());
      await job.step(steps.content, ({ mayHaveRun }) => this.upload(fileId, mayHaveRun));
    } catch (error) {
      if (!job.willResume) await this.cleanUp();
      throw error;
    }
    const listings = await this.mirror.read(parcel.project.id);
    const asset = listings.find(({ key }) => key === this.fileId);
    if (asset?.type === 'Asset') return [asset, ...listings.filter(({ type }) => type !== 'Asset')];
    await job.forget(...Object.values(steps));
    throw new UserError('NOT_FOUND', `"${parcel.name}" was deleted at REX as it arrived.`);
  }

  private async checkName(): Promise<void> {
    const { project, name } = this.parcel;
    if (await this.api.files.byName(project, name)) throw this.nameTaken();
  }

  private async prepare(): Promise<string> {
    const { api, job } = this;
    const { project, path, name, description, placing } = this.parcel;
    const anchor = this.isAnchored
      ? await job.step(steps.references, async () => {
          const { id, self, key } = await this.scaffold.build(path, { name, ...placing });
          return { id, self, key };
        })
      : undefined;

    return (this.fileId = await job.step(steps.file, async ({ mayHaveRun }) => {
      this.mayHaveFile = true;
      const known = mayHaveRun && (await this.findOwnFile());
      if (known) return known.id;
      const fields = { name, description, type: isModelName(name) ? MODEL_TYPE : undefined };
      try {
        return (await createFile(api, project, fields, anchor)).id;
      } catch (error) {
        if (isSourceRefused(error)) this.mayHaveFile = false;
        throw isSourceRefused(error, 409) ? this.nameTaken() : error;
      }
    }));
  }

  private async upload(fileId: string, mayHaveRun: boolean): Promise<void> {
    const { name, content } = this.parcel;
    if (mayHaveRun && (await this.api.files.get(fileId))?.fileSize === content.size) return;
    await this.api.files.upload(fileId, { name, content, signal: this.job.signal });
  }

  /** The record that a write whose answer was lost may have made. The name was free before it. */
  private async findOwnFile(): Promise<FileRecord | null> {
    const file = await this.api.files.byName(this.parcel.project, this.parcel.name);
    const expectedKey = this.isAnchored ? this.scaffold.anchorKey : null;
    return file && !file.hasContent && (file.rexReferenceKey ?? null) === expectedKey ? file : null;
  }

  /** What cannot be undone now stays on record, so that a retry of the job builds on it. */
  private async cleanUp(): Promise<void> {
    const { job, mirror } = this;
    try {
      await mirror.change(this.parcel.project.id, async () => {
        await this.deleteFile();
        await job.forget(...Object.values(steps));
        const deleted = this.isAnchored ? await this.scaffold.dismantle() : [];
        // A sync may have seen the work half done.
        for (const { id, isRoot } of deleted) {
          if (isRoot) await mirror.remove('Scene', id);
        }
      });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const left = `Part of "${this.parcel.name}" may be left at REX; retry the job to complete it.`;
      job.warn('CLEANUP_FAILED', `${left} ${messageOf(error)}`);
    }
  }

  private async deleteFile(): Promise<void> {
    const { files } = this.api;
    const id = this.fileId ?? (this.mayHaveFile ? (await this.findOwnFile())?.id : undefined);
    if (!id) return;
    await files.delete(id).catch(async (error: unknown) => {
      if (await files.get(id)) throw error;
    });
    await this.mirror.remove('Asset', id);
  }

  private nameTaken(): UserError {
    const { project, name } = this.parcel;
    const message = `The REX project "${project.name}" already has a file named "${name}".`;
    return new UserError('NAME_TAKEN', message, ['name']);
  }
}

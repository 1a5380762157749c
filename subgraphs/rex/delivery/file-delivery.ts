import { ApiError, messageOf, UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import type { RexApi } from '../api.js';
import { isModelName, MODEL_TYPE } from '../files/formats.js';
import type { FileRecord } from '../files/types.js';
import { createFile } from '../files/writes.js';
import type { ProjectRecord } from '../projects/types.js';
import type { ReferenceFields } from '../references/client.js';
import { poseOf } from '../references/poses.js';
import type { RexRef } from '../sync/listings.js';
import type { Indexer } from '../sync/indexer.js';
import { ReferenceChain } from './reference-chain.js';

export interface DeliveryRequest {
  project: ProjectRecord;
  path: string[];
  /** The name must have an extension that REX accepts. */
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
 * Uploads one file to REX. A model is viewable only on a reference of its own below the root, with
 * the type `rex` and its content uploaded. Only the upload ends with the job's signal: a smaller
 * write that was cut off could land after the clean-up had looked for it.
 */
export class FileDelivery {
  private readonly api: RexApi;
  private readonly indexer: Indexer;
  private readonly chain: ReferenceChain;
  /** A model always needs references, and a document needs them only if it has a path. */
  private readonly isAnchored: boolean;
  private fileId?: string;
  private mayHaveFile = false;

  constructor(
    source: { api: RexApi; indexer: Indexer },
    private readonly request: DeliveryRequest,
    private readonly job: JobControl,
  ) {
    ({ api: this.api, indexer: this.indexer } = source);
    this.chain = new ReferenceChain(this.api, this.indexer.tools, request.project, job);
    this.isAnchored = isModelName(request.name) || request.path.length > 0;
  }

  /** Returns the new asset, followed by its project and that project's scenes. */
  async deliver(): Promise<Delivered> {
    const { job, request } = this;
    await job.step(steps.name, () => this.checkName());
    try {
      const fileId = await this.indexer.withLock(request.project.id, () => this.prepare());
      await job.step(steps.content, ({ mayHaveRun }) => this.upload(fileId, mayHaveRun));
    } catch (error) {
      if (!job.willResume) await this.cleanUp();
      throw error;
    }
    const listings = await this.indexer.read(request.project.id);
    const asset = listings.find(({ key }) => key === this.fileId);
    if (asset?.type === 'Asset') return [asset, ...listings.filter(({ type }) => type !== 'Asset')];
    await job.forget(...Object.values(steps));
    throw new UserError('NOT_FOUND', `"${request.name}" was deleted at REX as it arrived.`);
  }

  private async checkName(): Promise<void> {
    const { project, name } = this.request;
    if (await this.api.files.byName(project, name)) throw this.nameTaken();
  }

  private async prepare(): Promise<string> {
    const { api, job } = this;
    const { project, path, name, description, placing } = this.request;
    const anchor = this.isAnchored
      ? await job.step(steps.references, async () => {
          const { id, self, key } = await this.chain.build(path, { name, ...placing });
          return { id, self, key };
        })
      : undefined;

    return (this.fileId = await job.step(steps.file, async ({ mayHaveRun }) => {
      this.mayHaveFile = true;
      const known = mayHaveRun && (await this.findOwnFile());
      if (known) return known.id;
      const fields = {
        name,
        description,
        type: isModelName(name) ? MODEL_TYPE : undefined,
        // A later installation ignores the reference's `fileTransformation`, and takes this.
        dataTransformation: poseOf(placing?.fileTransformation),
      };
      try {
        return (await createFile(api, project, fields, anchor)).id;
      } catch (error) {
        if (isSourceRefused(error)) this.mayHaveFile = false;
        throw isSourceRefused(error, 409) ? this.nameTaken() : error;
      }
    }));
  }

  private async upload(fileId: string, mayHaveRun: boolean): Promise<void> {
    const { name, content } = this.request;
    if (mayHaveRun && (await this.api.files.get(fileId))?.fileSize === content.size) return;
    await this.api.files.upload(fileId, { name, content, signal: this.job.signal });
  }

  /**
   * Finds the file that a write may have created before its answer was lost. The name was free
   * before it.
   */
  private async findOwnFile(): Promise<FileRecord | null> {
    const file = await this.api.files.byName(this.request.project, this.request.name);
    const expectedKey = this.isAnchored ? this.chain.anchorKey : null;
    return file && !file.hasContent && (file.rexReferenceKey ?? null) === expectedKey ? file : null;
  }

  /**
   * The steps that cannot be undone now stay recorded, so that a retry of the job builds on them.
   */
  private async cleanUp(): Promise<void> {
    const { job, indexer } = this;
    try {
      await indexer.change(this.request.project.id, async () => {
        await this.deleteFile();
        await job.forget(...Object.values(steps));
        if (this.isAnchored) await this.chain.remove();
      });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const left = `Part of "${this.request.name}" may be left at REX; retry the job to complete it.`;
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
    await this.indexer.remove('Asset', id);
  }

  private nameTaken(): UserError {
    const { project, name } = this.request;
    const message = `The REX project "${project.name}" already has a file named "${name}".`;
    return new UserError('NAME_TAKEN', message, ['name']);
  }
}

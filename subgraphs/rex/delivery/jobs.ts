import { ApiError } from '../../../platform/errors/errors.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import { withContent } from '../../../platform/files/with-content.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import { VendorOutage } from '../../../platform/vendor/vendor-errors.js';
import type { RexAdapter } from '../adapter.js';
import { inputRecord, type Located } from '../hal/ids.js';
import type { ProjectRecord } from '../projects/types.js';
import { areEmpty } from '../references/writes.js';
import { FileDelivery, type DeliveryRequest } from './file-delivery.js';

interface UploadTask {
  source: string;
  fileId: string;
}

async function begin(
  { source, fileId }: UploadTask,
  job: JobRun,
): Promise<{ adapter: RexAdapter; file: FileItem }> {
  job.dependOn(fileId);
  const adapter = job.platform.sources.get(source).adapter as RexAdapter;
  return { adapter, file: await usableFile(job.catalog, fileId) };
}

export const uploadFileContent: JobHandler<UploadTask & { target: Located }> = {
  operation: 'rexUploadFileContent',
  async run(input, job) {
    const { adapter, file } = await begin(input, job);
    const { id, projectId } = input.target;
    const { platform, signal } = job;
    // UploadTask the content twice does no harm, so an earlier attempt need not be looked for.
    await job.step('rex:content', () =>
      withContent(platform, file, signal, (content) =>
        adapter.api.files.upload(id, { name: file.name, content, signal }),
      ),
    );
    await adapter.indexer.reindex(projectId);
    return { fileId: platform.sources.get(input.source).index.idOf('File', id) };
  },
};

interface ModelUpload extends UploadTask, Omit<DeliveryRequest, 'project' | 'content'> {
  project: { id: string } | { name: string };
}

/**
 * Records whether the job creates the project, before there is a write whose answer can be lost.
 */
const PROJECT_STEP = 'rex:project-is-new';
const CREATION_STEP = 'rex:project';

export const uploadModel: JobHandler<ModelUpload> = {
  operation: 'rexUploadModel',
  async run(input, job) {
    const { adapter, file } = await begin(input, job);
    const { index } = job.platform.sources.get(input.source);
    return withContent(job.platform, file, job.signal, async (content) => {
      const { project, isNew } = await projectFor(adapter, input.project, job);
      try {
        const delivered = await new FileDelivery(
          adapter,
          { ...input, project, content },
          job,
        ).deliver();
        await index.put(...delivered);
        const scene = delivered.find(({ type }) => type === 'Scene');
        return {
          fileId: index.idOf('File', delivered[0].key),
          sceneId: scene && index.idOf('Scene', scene.key),
        };
      } catch (error) {
        if (isNew && !job.willResume) await discard(adapter, project, job);
        throw error;
      }
    });
  },
};

/** A project given by name is made if the user has none of that name. */
async function projectFor(
  adapter: RexAdapter,
  wanted: ModelUpload['project'],
  job: JobRun,
): Promise<{ project: ProjectRecord; isNew: boolean }> {
  const { projects } = adapter.api;
  if ('id' in wanted) {
    return {
      project: await inputRecord('project', projects, wanted.id, 'projectId'),
      isNew: false,
    };
  }
  const { name } = wanted;
  const owner = await adapter.userId();
  // Two jobs that name the same new project take turns, so that the second finds the first's.
  return adapter.indexer.withLock(`name:${name}`, async () => {
    const known = await projects.byName(name, owner);
    const isNew = await job.step(PROJECT_STEP, async () => !known);
    if (known) return { project: known, isNew };
    await job.forget(CREATION_STEP);
    const project = await job
      .step(CREATION_STEP, () => projects.create({ name, ownerId: owner }))
      .catch(async (error: unknown) => {
        const made = error instanceof VendorOutage && (await projects.byName(name, owner));
        if (!made) throw error;
        return made;
      });
    return { project, isNew };
  });
}

/** Deletes a project that the job made, unless something has since been put in it. */
async function discard({ api, indexer }: RexAdapter, { id, name }: ProjectRecord, job: JobRun) {
  try {
    await indexer.withLock(id, async () => {
      const lists = await Promise.all([api.files.inProject(id), api.references.inProject(id)]);
      if (!areEmpty(lists)) return;
      await api.projects.delete(id);
      await indexer.remove('Project', id);
      await job.forget(PROJECT_STEP);
    });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    job.warn('CLEANUP_FAILED', `The new project "${name}" may be left at REX. ${error.message}`);
  }
}

import { UserError } from '../../../platform/errors/errors.js';
import type { StoredBlob } from '../../../platform/files/blobs.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import { partOf } from '../../../platform/jobs/part-of-job.js';
import type { Problem } from '../extras/layer.js';
import { type ImportTarget, SceneImport } from '../imports/scene-import.js';
import { writeArchive } from './archive.js';
import { type PublishInputIds, findInputs } from './inputs.js';
import { prepare } from './prepare.js';

export interface Publication extends PublishInputIds {
  fileId: string;
  projectId: string;
  target: ImportTarget;
  dryRun: boolean;
}

const MAX_PROBLEMS_LISTED = 20;
/**
 * Preparing takes this share of the job's progress, and zipping and sending take the rest.
 * Shapespark reports no progress of its own.
 */
const PREPARING_SHARE = 0.7;

export const publishSceneJob: JobHandler<Publication> = {
  operation: 'publishScene',
  // Most of a job's life is waiting for the bake. The mesh pool bounds the real work.
  concurrency: 16,
  async run(publication, job) {
    const { blobs, files } = job.platform;
    job.dependOn(publication.projectId);
    const sceneImport = SceneImport.of(publication.target, job);
    if (!publication.dryRun) {
      return sceneImport.run(async (send) => {
        const { id, size } = await buildArchive(publication, job);
        try {
          await send({ size, open: () => blobs.read(id) });
        } finally {
          await blobs.release(id);
        }
      });
    }

    const fileId = await job.step('archive', async () => {
      await sceneImport.check();
      const archive = {
        name: `${publication.target.name}.zip`,
        blob: await buildArchive(publication, job),
      };
      const origin = (await job.catalog.get('File', publication.fileId)) ?? undefined;
      return (await files.holdResult(job, archive, { origin })).id;
    });
    return { fileId };
  },
};

async function buildArchive(publication: Publication, job: JobRun): Promise<StoredBlob> {
  const { platform, catalog, signal } = job;
  const work = partOf(job, 'prepare', 0, PREPARING_SHARE);
  const inputs = await findInputs(catalog, publication);
  if (inputs.extrasFile) await job.readings.add(inputs.extrasFile);
  const prepared = await prepare(platform, work, inputs, { isTrial: false });
  try {
    for (const { code, message } of prepared.warnings) job.warn(code, message);
    if (prepared.problems.length > 0) throw invalidExtras(prepared.problems);
    return await writeArchive(platform.blobs, prepared, signal);
  } finally {
    for (const { blob } of prepared.files) await platform.blobs.release(blob.id);
  }
}

function invalidExtras(problems: Problem[]): UserError {
  const listed = problems.slice(0, MAX_PROBLEMS_LISTED).map(({ message }) => message);
  const omitted = problems.length - listed.length;
  if (omitted > 0) listed.push(`shapesparkValidateExtras lists ${omitted} more.`);
  return new UserError('INVALID_EXTRAS', listed.join(' '));
}

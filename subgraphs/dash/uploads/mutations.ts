import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import { fileName } from '../../../platform/files/file-names.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import { withContent } from '../../../platform/files/with-content.js';
import {
  ByteSize,
  type Context,
  Input,
  type JobPayload,
  Requires,
  SourceJobInput,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import { displayName } from '../../../platform/values/schemas.js';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { putAssets } from '../assets/sync.js';
import { DashLifecycleState } from '../assets/types.js';
import { type Outcome, sessionFor } from '../batches/run.js';
import { DashJobPayload } from '../entities.js';
import { folderPathOf } from '../fields/folders.js';
import { sessions } from '../vendor.js';
import { deliver, PART_SIZE_BOUNDS } from './delivery.js';

@InputType()
abstract class UploadInput extends SourceJobInput {
  @Field(() => ID, { description: 'Any file in the graph.' })
  fileId!: string;

  @Field(() => String, {
    nullable: true,
    description: "The filename in Dash. Left out, it is the file's own.",
  })
  name?: string | null;

  @Field(() => ByteSize, {
    nullable: true,
    description:
      'How many bytes to send at a time: over 5 MiB and under 5 GiB. Left out, 16 MiB or more.',
  })
  partSize?: number | null;
}

@InputType({ description: 'A file to add to Dash as a new asset.' })
export class DashUploadAssetInput extends UploadInput {
  @Field(() => ID, {
    nullable: true,
    description: 'The folder to put it in, or that `path` starts from.',
  })
  folderId?: string | null;

  @Field(() => [String], {
    nullable: true,
    description: 'Folders by name, outermost first. Those that are missing are made.',
  })
  path?: string[] | null;

  @Field(() => DashLifecycleState, {
    nullable: true,
    defaultValue: DashLifecycleState.LIVE,
    description: 'Where it should end up: any state but `BINNED`.',
  })
  state?: DashLifecycleState | null;
}

@InputType({ description: 'A file to add to a Dash asset as its new version.' })
export class DashUploadVersionInput extends UploadInput {
  @Field(() => ID, { description: "Dash's id for the asset." })
  assetId!: string;
}

const uploadRules = z.object({
  fileId: z.string(),
  name: omittable(fileName),
  partSize: omittable(
    z
      .number()
      .gt(PART_SIZE_BOUNDS[0], 'Expected more than 5 MiB')
      .lt(PART_SIZE_BOUNDS[1], 'Expected less than 5 GiB'),
  ),
  assetId: z.string().optional(),
  folderId: omittable(z.string()),
  path: omittable(z.array(displayName.regex(/^[^/]*$/, 'Expected no slash'))),
  state: omittable(z.enum(DashLifecycleState).exclude(['BINNED'], 'A new asset cannot be binned')),
});
type UploadTask = z.infer<typeof uploadRules> & { source: string };

async function upload(
  { source, fileId, folderId, path = [], name, ...rest }: UploadTask,
  job: JobRun,
): Promise<JobResult> {
  const session = sessionFor(job, source);
  const file = await job.catalog.get('File', fileId);
  if (!file) throw notFound('file', ['fileId']);
  job.dependOn(fileId);

  const folders = [...(folderId ? await folderPathOf(session, folderId) : []), ...path];
  const asset = await withContent(job.platform, file, job.signal, (content) =>
    deliver(session, { ...rest, folders, content, name: name ?? file.name }, job),
  );
  await putAssets(session, [asset]);
  const dash: Outcome = { source, assetIds: [asset.assetId], failures: [] };
  return {
    fileId: asset.file ? session.index.idOf('File', asset.file.assetFileId) : undefined,
    dash,
  };
}

export const uploadAssetJob: JobHandler<UploadTask> = { operation: 'dashUploadAsset', run: upload };
export const uploadVersionJob: JobHandler<UploadTask> = {
  operation: 'dashUploadVersion',
  run: upload,
};

@Resolver()
export class UploadMutations {
  @Mutation(() => DashJobPayload, {
    nullable: true,
    description:
      'Adds a file to Dash as a new asset, in parts. The job warns if it has to await approval.',
  })
  @Requires('VENDOR_WRITE')
  async dashUploadAsset(
    @Input(() => DashUploadAssetInput) input: DashUploadAssetInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    return startUpload(context, uploadAssetJob, input);
  }

  @Mutation(() => DashJobPayload, {
    nullable: true,
    description: 'Adds a file to a Dash asset as its current version, in parts.',
  })
  @Requires('VENDOR_WRITE')
  async dashUploadVersion(
    @Input(() => DashUploadVersionInput) input: DashUploadVersionInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    return startUpload(context, uploadVersionJob, input);
  }
}

async function startUpload(
  context: Context,
  handler: JobHandler<UploadTask>,
  input: UploadInput,
): Promise<JobPayload> {
  const source = sessions.named(context, input.source).name;
  const task = checkInput(uploadRules, input);
  if (task.assetId === '') throw notFound('asset', ['assetId']);
  const file = await usableFile(context.catalog, task.fileId);
  return startJob(context, handler, { ...task, source }, input, { inputFileId: file.id });
}

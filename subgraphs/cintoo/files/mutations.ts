import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { baseNameOf } from '../../../platform/files/file-names.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import {
  type Context,
  Input,
  type JobPayload,
  jobPayloadOf,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { isoTime } from '../../../platform/values/times.js';
import { Job } from '../entities.js';
import { sessions } from '../session.js';
import { uploadHeadersOf } from './client.js';
import {
  CintooRegisterUploadsInput,
  CintooSignUploadsInput,
  CintooUploadFileInput,
  directUpload,
  upload,
} from './inputs.js';
import { CintooFilesPayload, CintooSignUploadsPayload } from './types.js';
import { uploadJob } from './upload-job.js';

const UploadPayload = jobPayloadOf(Job);

@Resolver()
export class FileMutations {
  @Mutation(() => UploadPayload, {
    nullable: true,
    description: "Puts a file into a Cintoo work zone as it is. The new file is the job's `file`.",
  })
  @Requires('VENDOR_WRITE')
  async cintooUploadFile(
    @Input(() => CintooUploadFileInput) input: CintooUploadFileInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const file = await usableFile(context.catalog, input.fileId);
    const { name, workzoneId } = checkInput(upload, {
      ...input,
      name: input.name ?? baseNameOf(file.name),
    });
    const session = await sessions.named(context, input.source).project(input.projectId);
    const target = {
      source: session.source.name,
      project: session.path,
      workzoneId: await session.idOrRoot(workzoneId),
    };
    return startJob(context, uploadJob, { ...target, fileId: file.id, name }, input, {
      inputFileId: file.id,
    });
  }

  @Mutation(() => CintooSignUploadsPayload, {
    nullable: true,
    description:
      "Gives URLs at Cintoo's storage, for bytes that should not pass through the gateway. Call `cintooRegisterUploads` once they are sent.",
  })
  @Requires('VENDOR_WRITE')
  async cintooSignUploads(
    @Input(() => CintooSignUploadsInput) input: CintooSignUploadsInput,
    @Ctx() context: Context,
  ): Promise<CintooSignUploadsPayload> {
    const { workzoneId, files } = checkInput(directUpload, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const path = { ...session.path, workzoneId: await session.idOrRoot(workzoneId) };
    const askedAt = Date.now();
    const signed = await session.api.files.signUploads(path, files);
    const targets = signed.files.map((file) => ({
      ...file,
      headers: Object.entries(uploadHeadersOf(file.md5)).map(([name, value]) => ({ name, value })),
      expiresAt: isoTime(askedAt + signed.expiresIn * 1000),
    }));
    return { targets };
  }

  @Mutation(() => CintooFilesPayload, {
    nullable: true,
    description: 'Makes files of the bytes that were sent to the URLs from `cintooSignUploads`.',
  })
  @Requires('VENDOR_WRITE')
  async cintooRegisterUploads(
    @Input(() => CintooRegisterUploadsInput) input: CintooRegisterUploadsInput,
    @Ctx() context: Context,
  ): Promise<CintooFilesPayload> {
    const { workzoneId: given, files } = checkInput(directUpload, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const workzoneId = await session.idOrRoot(given);
    const ids = await session.api.files.register({ ...session.path, workzoneId }, files);
    await session.source.adapter.indexContents(session.path, (contents) => [
      ...contents.files.filter(({ id }) => ids.includes(id)).map((file) => contents.asset(file)),
      ...contents.scenesDownTo(workzoneId),
    ]);
    return { added: { session, ids } };
  }
}

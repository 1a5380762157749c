import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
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
import { urnOf } from '../ids.js';
import { ProjectContents } from '../listings.js';
import { sessions } from '../session.js';
import { checkMoved, renameFile } from './changes.js';
import { uploadHeadersOf } from './client.js';
import {
  CintooRegisterUploadsInput,
  CintooRenameFileInput,
  CintooSignUploadsInput,
  CintooTransformFilesInput,
  CintooUploadFileInput,
  directUpload,
  newName,
  transformations,
  upload,
} from './inputs.js';
import { CintooFilePayload, CintooFilesPayload, CintooSignUploadsPayload } from './types.js';
import { uploadJob } from './upload-job.js';

export const CintooJobPayload = jobPayloadOf(Job);

@Resolver()
export class FileMutations {
  @Mutation(() => CintooJobPayload, {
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
      ...contents.assetsOf(ids),
      ...contents.scenesDownTo(workzoneId),
    ]);
    return { written: { session, ids } };
  }

  @Mutation(() => CintooFilePayload, { nullable: true, description: 'Renames a file at Cintoo.' })
  @Requires('VENDOR_WRITE')
  async cintooRenameFile(
    @Input(() => CintooRenameFileInput) input: CintooRenameFileInput,
    @Ctx() context: Context,
  ): Promise<CintooFilePayload> {
    const { name } = checkInput(newName, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const { api, path } = session;
    // This bypasses the session's own list, which the payload would then find out of date.
    const file = (await ProjectContents.read(api, path)).file(urnOf('file', input.cintooFileId));
    if (!file) throw notFound('Cintoo file', ['cintooFileId']);
    const renamed = await renameFile(api, path, file, name);
    await session.source.adapter.indexContents(path, (contents) => contents.assetsOf([file.id]));
    return { file: session.bind(renamed) };
  }

  @Mutation(() => CintooFilesPayload, {
    nullable: true,
    description: "Moves or turns files in their Cintoo project's coordinates.",
  })
  @Requires('VENDOR_WRITE')
  async cintooTransformFiles(
    @Input(() => CintooTransformFilesInput) input: CintooTransformFilesInput,
    @Ctx() context: Context,
  ): Promise<CintooFilesPayload> {
    const { files } = checkInput(transformations, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const moved = await session.api.files.transform(session.path, files);
    const ids = files.map(({ cintooFileId }) => cintooFileId);
    await session.source.adapter.indexContents(session.path, (contents) => contents.assetsOf(ids));
    checkMoved(files, moved);
    return { written: { session, ids } };
  }
}

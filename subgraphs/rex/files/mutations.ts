import { Ctx, Field, Mutation, ObjectType, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import { inputRecord } from '../hal/ids.js';
import { named, renamed, withThumbnail } from '../inputs.js';
import { sessions } from '../session.js';
import {
  RexCreateFileInput,
  RexDeleteFileInput,
  RexSetFileThumbnailInput,
  RexUpdateFileInput,
} from './inputs.js';
import { RexFile } from './types.js';
import { createFile, locateFile, updateFile } from './writes.js';

@ObjectType({ description: 'The REX file that a mutation made or changed.' })
class RexFilePayload extends Payload {
  @Field(() => RexFile, { nullable: true, description: 'Null if the mutation was refused.' })
  file?: RexFile | null;
}

@Resolver()
export class FileMutations {
  @Mutation(() => RexFilePayload, {
    nullable: true,
    description: 'Makes an empty file at REX, for `rexUploadFileContent` to fill.',
  })
  @Requires('VENDOR_WRITE')
  async rexCreateFile(
    @Input(() => RexCreateFileInput) input: RexCreateFileInput,
    @Ctx() context: Context,
  ): Promise<RexFilePayload> {
    const { source, projectId, referenceId, ...details } = input;
    const session = sessions.named(context, source);
    const { api, indexer } = session.adapter;
    const fields = { ...details, ...checkInput(named, details) };
    const project = await inputRecord('project', api.projects, projectId, 'projectId');
    const reference =
      referenceId == null
        ? undefined
        : await inputRecord('rex-reference', api.references, referenceId, 'referenceId');
    const file = await indexer.change(project.id, () =>
      createFile(api, project, fields, reference),
    );
    return { file: session.bind(file) };
  }

  @Mutation(() => RexFilePayload, { nullable: true, description: 'Changes a REX file.' })
  @Requires('VENDOR_WRITE')
  async rexUpdateFile(
    @Input(() => RexUpdateFileInput) input: RexUpdateFileInput,
    @Ctx() context: Context,
  ): Promise<RexFilePayload> {
    const session = sessions.named(context, input.source);
    const { api, indexer } = session.adapter;
    const { type, description } = input;
    const fields = { ...checkInput(renamed, input), type, description };
    const { id, projectId } = await locateFile(api, input.rexFileId);
    const file = await indexer.change(projectId, () => updateFile(api, id, fields));
    return { file: session.bind(file) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a REX file for good, with the reference that the gateway made for it.',
  })
  @Requires('VENDOR_WRITE')
  async rexDeleteFile(
    @Input(() => RexDeleteFileInput) input: RexDeleteFileInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { adapter } = sessions.named(context, input.source);
    const { id, projectId } = await locateFile(adapter.api, input.rexFileId);
    await adapter.deleteFile(projectId, id);
    return { deletedId: id };
  }

  @Mutation(() => RexFilePayload, { nullable: true, description: "Sets a REX file's picture." })
  @Requires('VENDOR_WRITE')
  rexSetFileThumbnail(
    @Input(() => RexSetFileThumbnailInput) input: RexSetFileThumbnailInput,
    @Ctx() context: Context,
  ): Promise<RexFilePayload> {
    const session = sessions.named(context, input.source);
    const { api, indexer } = session.adapter;
    return withThumbnail(context, input.fileId, async (upload) => {
      const { id, projectId } = await locateFile(api, input.rexFileId);
      await indexer.change(projectId, () => api.files.uploadThumbnail(id, upload));
      const file = await api.files.get(id);
      return { file: session.bind(file) };
    });
  }
}

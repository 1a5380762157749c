import { Ctx, Mutation, Resolver } from 'type-graphql';
import { usableFile } from '../../../platform/files/usable-file.js';
import {
  type Context,
  DeletePayload,
  Input,
  type JobPayload as StartedJob,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { JobPayload } from '../entities.js';
import { importArchiveJob } from '../imports/import-archive.js';
import { sceneKey } from '../listing.js';
import { checkName } from '../names.js';
import { sessions } from '../session.js';
import { ShapesparkDeleteSceneInput, ShapesparkImportSceneInput } from './types.js';

@Resolver()
export class SceneMutations {
  @Mutation(() => JobPayload, {
    nullable: true,
    description:
      'Sends an archive as it is, and follows the import to `Job.scene`. To have one built and checked, use `publishScene`.',
  })
  @Requires('VENDOR_WRITE')
  async shapesparkImportScene(
    @Input(() => ShapesparkImportSceneInput) input: ShapesparkImportSceneInput,
    @Ctx() context: Context,
  ): Promise<StartedJob> {
    const { name } = input;
    checkName(name);
    const session = sessions.named(context, input.source);
    const { username, key } = await session.owner(session.usernameOr(input.username));
    await session.api.credentials.user(username);
    const { id: fileId } = await usableFile(context.catalog, input.fileId);
    const target = { source: session.source.name, userKey: key, name };
    return startJob(context, importArchiveJob, { target, fileId }, input, { inputFileId: fileId });
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes a scene for good.' })
  @Requires('VENDOR_WRITE')
  async shapesparkDeleteScene(
    @Input(() => ShapesparkDeleteSceneInput) input: ShapesparkDeleteSceneInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const session = sessions.named(context, input.source);
    const owner = await session.owner(session.usernameOr(input.username));
    await session.api.deleteScene(owner.username, input.name);
    await session.source.index.remove('Scene', sceneKey(owner, input.name));
    return { deletedId: input.name };
  }
}

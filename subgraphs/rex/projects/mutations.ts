import { Ctx, Field, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { requireScope } from '../../../platform/access/caller.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import { unclearable } from '../../../platform/vendor/input-rules.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { inputId } from '../hal/ids.js';
import { named, renamed, withThumbnail } from '../inputs.js';
import { type RexSession, sessions } from '../session.js';
import { projectListing } from '../sync/listings.js';
import {
  RexCreateProjectInput,
  RexDeleteProjectInput,
  RexSetProjectThumbnailInput,
  RexUpdateProjectInput,
} from './inputs.js';
import { type ProjectRecord, RexProject } from './types.js';

@ObjectType({ description: 'The REX project that a mutation made or changed.' })
export class RexProjectPayload extends Payload {
  @Field(() => RexProject, { nullable: true, description: 'Null if the mutation was refused.' })
  project?: RexProject | null;
}

const update = renamed.extend({ ownerId: unclearable(z.string().min(1, 'Expected a user')) });

/**
 * Tells whether a sync would list the project, because the source's user owns it or has a share in
 * it.
 */
async function isSynced({ adapter }: RexSession, { id, ownerId }: ProjectRecord): Promise<boolean> {
  const user = await adapter.userId();
  if (ownerId === user) return true;
  const shares = await unlessRefused(adapter.api.shares.list(id), 403, 404);
  if (!shares) return false;
  const mayBeOwn = shares.skipped.some((record) => record.mayHave('user', user));
  return mayBeOwn || shares.items.some(({ userId }) => userId === user);
}

@Resolver()
export class ProjectMutations {
  @Mutation(() => RexProjectPayload, { nullable: true, description: 'Makes a project at REX.' })
  @Requires('VENDOR_WRITE')
  async rexCreateProject(
    @Input(() => RexCreateProjectInput) { source, ownerId, ...fields }: RexCreateProjectInput,
    @Ctx() context: Context,
  ): Promise<RexProjectPayload> {
    const session = sessions.named(context, source);
    const { api, indexer } = session.adapter;
    const { name } = checkInput(named, fields);
    if (ownerId != null) requireScope(context.caller, ['ADMIN'], 'RexCreateProjectInput.ownerId');
    const owner = await session.userId(ownerId);
    const project = await api.projects.create({ ...fields, name, ownerId: owner });
    if (await isSynced(session, project)) await indexer.put(projectListing(project));
    return { project: session.bind(project) };
  }

  @Mutation(() => RexProjectPayload, { nullable: true, description: 'Changes a REX project.' })
  @Requires('VENDOR_WRITE')
  async rexUpdateProject(
    @Input(() => RexUpdateProjectInput) input: RexUpdateProjectInput,
    @Ctx() context: Context,
  ): Promise<RexProjectPayload> {
    const session = sessions.named(context, input.source);
    const { api, indexer } = session.adapter;
    const id = inputId('project', input.projectId, 'projectId');
    const { name, ownerId } = checkInput(update, input);
    if (ownerId) requireScope(context.caller, ['ADMIN'], 'RexUpdateProjectInput.ownerId');
    const { tagLine, type, description } = input;
    const fields = { name, ownerId, tagLine, type, description };
    const project = await indexer.change(id, () => api.projects.update(id, fields));
    if (ownerId && !(await isSynced(session, project))) await indexer.remove('Project', id);
    return { project: session.bind(project) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a REX project for good. REX has no bin.',
  })
  @Requires('VENDOR_WRITE')
  async rexDeleteProject(
    @Input(() => RexDeleteProjectInput) input: RexDeleteProjectInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { api, indexer } = sessions.named(context, input.source).adapter;
    const id = inputId('project', input.projectId, 'projectId');
    await indexer.withLock(id, async () => {
      await api.projects.delete(id);
      await indexer.remove('Project', id);
    });
    return { deletedId: id };
  }

  @Mutation(() => RexProjectPayload, {
    nullable: true,
    description: "Sets a REX project's picture.",
  })
  @Requires('VENDOR_WRITE')
  async rexSetProjectThumbnail(
    @Input(() => RexSetProjectThumbnailInput) input: RexSetProjectThumbnailInput,
    @Ctx() context: Context,
  ): Promise<RexProjectPayload> {
    const session = sessions.named(context, input.source);
    const { api, indexer } = session.adapter;
    const id = inputId('project', input.projectId, 'projectId');
    await withThumbnail(context, input.fileId, (upload) =>
      indexer.change(id, () => api.projects.uploadThumbnail(id, upload)),
    );
    return { project: await session.project(id) };
  }
}

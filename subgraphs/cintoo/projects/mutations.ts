import { Ctx, Mutation, Resolver } from 'type-graphql';
import { requireScope } from '../../../platform/access/caller.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { projectListing } from '../listings.js';
import { sessions } from '../session.js';
import {
  CintooCreateProjectInput,
  CintooDeleteProjectInput,
  CintooRestoreProjectInput,
  CintooUpdateProjectInput,
  newProject,
  projectChanges,
} from './inputs.js';
import { CintooProjectPayload } from './types.js';

@Resolver()
export class ProjectMutations {
  @Mutation(() => CintooProjectPayload, {
    nullable: true,
    description: 'Makes a Cintoo project, with its root work zone.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCreateProject(
    @Input(() => CintooCreateProjectInput) input: CintooCreateProjectInput,
    @Ctx() context: Context,
  ): Promise<CintooProjectPayload> {
    const project = checkInput(newProject, input);
    const { id, session } = await sessions.named(context, input.source).account(input.accountId);
    return { project: session.bind(await session.source.adapter.addProject(id, project)) };
  }

  @Mutation(() => CintooProjectPayload, {
    nullable: true,
    description: 'Changes the given fields of a Cintoo project.',
  })
  @Requires('VENDOR_WRITE')
  async cintooUpdateProject(
    @Input(() => CintooUpdateProjectInput) input: CintooUpdateProjectInput,
    @Ctx() context: Context,
  ): Promise<CintooProjectPayload> {
    const changes = checkInput(projectChanges, input);
    // An owner may do everything in a project, so naming one is user management.
    if (changes.ownerId)
      requireScope(context.caller, ['ADMIN'], 'CintooUpdateProjectInput.ownerId');
    const session = sessions.named(context, input.source);
    const { account, path } = await session.project(input.projectId);
    const project = await session.api.projects.update(path, changes);
    await session.source.index.put(projectListing(path.accountId, project));
    return { project: account.bind(project) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a Cintoo project. Unless that is permanent, it can be restored.',
  })
  @Requires('VENDOR_WRITE')
  async cintooDeleteProject(
    @Input(() => CintooDeleteProjectInput) input: CintooDeleteProjectInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const session = sessions.named(context, input.source);
    const { path } = await session.project(input.projectId);
    const { projects } = session.api;
    // Cintoo erases only a project that is already deleted.
    await projects.delete(path).catch((error: unknown) => {
      const wasDeleted = isSourceRefused(error, 400) && error.vendorCode === 'project-deleted';
      if (!wasDeleted || !input.permanent) throw error;
    });
    await session.source.index.remove('Project', path.projectId);
    if (input.permanent) await projects.delete(path, { permanent: true });
    return { deletedId: path.projectId };
  }

  @Mutation(() => CintooProjectPayload, {
    nullable: true,
    description: 'Brings back a deleted Cintoo project, with all that it held.',
  })
  @Requires('VENDOR_WRITE')
  async cintooRestoreProject(
    @Input(() => CintooRestoreProjectInput) input: CintooRestoreProjectInput,
    @Ctx() context: Context,
  ): Promise<CintooProjectPayload> {
    const session = sessions.named(context, input.source);
    const { account, path } = await session.project(input.projectId);
    const project = await session.api.projects.restore(path);
    await session.source.adapter.indexProject(path.accountId, project);
    return { project: account.bind(project) };
  }
}

import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { UserError } from '../../../platform/errors/errors.js';
import { type Context, Input, Payload, Requires } from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { displayName } from '../../../platform/values/schemas.js';
import { unsupported } from '../capabilities.js';
import { siteOf } from '../sites/site-mutations.js';
import { sourceNamed } from '../sources/source-resolver.js';
import { Project } from './project.js';

@InputType({ description: 'A new project.' })
class CreateProjectInput {
  @Field(() => String, { description: 'The name of the source to make it at.' })
  source!: string;

  @Field(() => String, { description: 'What to call it.' })
  name!: string;

  @Field(() => String, {
    nullable: true,
    description: 'What it is about, where the vendor keeps that.',
  })
  description?: string | null;

  @Field(() => ID, {
    nullable: true,
    description: 'A site to link it to. A key that is limited to sites must give one of its own.',
  })
  siteId?: string | null;
}

@ObjectType({ description: 'The project that a mutation made.' })
class ProjectPayload extends Payload {
  @Field(() => Project, { nullable: true, description: 'Null if the mutation was refused.' })
  project?: ProjectItem | null;
}

@Resolver()
export class ProjectMutations {
  @Mutation(() => ProjectPayload, { nullable: true, description: 'Makes a project at a vendor.' })
  @Requires('WRITE')
  async createProject(
    @Input(() => CreateProjectInput) input: CreateProjectInput,
    @Ctx() context: Context,
  ): Promise<ProjectPayload> {
    const { name } = checkInput(z.object({ name: displayName }), input);
    const source = await sourceNamed(context, input.source);
    const site = input.siteId == null ? undefined : await siteOf(context, input.siteId, 'siteId');
    if (!site && context.caller.siteIds) {
      const message =
        'A key that is limited to sites must say which of them the project belongs to.';
      throw new UserError('INVALID_INPUT', message, ['siteId']);
    }
    if (!source.adapter.createProject)
      throw unsupported(source, 'make a project by name alone', 'source');

    const listing = await source.adapter.createProject({
      name,
      description: input.description ?? undefined,
    });
    await source.index.put(listing);
    const id = source.index.idOf('Project', listing.key);
    if (site) await context.platform.sites.link(site.id, [{ id, source: source.name }]);
    context.forget();
    return { project: await context.catalog.get('Project', id) };
  }
}

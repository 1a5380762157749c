import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserErrors } from '../../../platform/errors/errors.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { displayName } from '../../../platform/values/schemas.js';
import { Site } from './site.js';

@InputType({ description: 'A new site.' })
class CreateSiteInput {
  @Field(() => String, { description: 'What to call it.' })
  name!: string;

  @Field(() => [ID], {
    nullable: true,
    description: 'The projects to link to it, from any sources.',
  })
  projectIds?: string[] | null;
}

@InputType({ description: 'Which site to delete.' })
class DeleteSiteInput {
  @Field(() => ID, { description: 'The site.' })
  id!: string;
}

@InputType({ description: "A site's new name." })
class RenameSiteInput extends DeleteSiteInput {
  @Field(() => String, { description: 'What to call it.' })
  name!: string;
}

@InputType({ description: 'A site and some projects.' })
class SiteLinkInput {
  @Field(() => ID, { description: 'The site.' })
  siteId!: string;

  @Field(() => [ID], { description: 'The projects, from any sources.' })
  projectIds!: string[];
}

@ObjectType({ description: 'The site that a mutation made or changed.' })
class SitePayload extends Payload {
  @Field(() => Site, { nullable: true, description: 'Null if the mutation was refused.' })
  site?: SiteRecord;
}

const named = z.object({ name: displayName });
const linking = z.object({ projectIds: z.array(z.string()).max(1000).nullish() });

@Resolver()
export class SiteMutations {
  @Mutation(() => SitePayload, { nullable: true, description: 'Makes a site.' })
  @Requires('ADMIN')
  async createSite(
    @Input(() => CreateSiteInput) input: CreateSiteInput,
    @Ctx() context: Context,
  ): Promise<SitePayload> {
    const { name } = checkInput(named, input);
    return { site: await context.platform.sites.create(name, await projectsOf(context, input)) };
  }

  @Mutation(() => SitePayload, { nullable: true, description: 'Renames a site.' })
  @Requires('ADMIN')
  async renameSite(
    @Input(() => RenameSiteInput) input: RenameSiteInput,
    @Ctx() context: Context,
  ): Promise<SitePayload> {
    const { id } = await siteOf(context, input.id, 'id');
    return { site: await context.platform.sites.rename(id, checkInput(named, input).name) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description:
      'Deletes a site. Its projects stay, and the keys limited to it lose sight of them.',
  })
  @Requires('ADMIN')
  async deleteSite(
    @Input(() => DeleteSiteInput) input: DeleteSiteInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { id } = await siteOf(context, input.id, 'id');
    await context.platform.sites.delete(id);
    return { deletedId: id };
  }

  @Mutation(() => SitePayload, {
    nullable: true,
    description: "Links projects to a site, which grants them to the site's keys.",
  })
  @Requires('ADMIN')
  async linkToSite(
    @Input(() => SiteLinkInput) input: SiteLinkInput,
    @Ctx() context: Context,
  ): Promise<SitePayload> {
    const site = await siteOf(context, input.siteId, 'siteId');
    await context.platform.sites.link(site.id, await projectsOf(context, input));
    return { site };
  }

  @Mutation(() => SitePayload, {
    nullable: true,
    description: 'Unlinks projects from a site, even those that their vendor no longer lists.',
  })
  @Requires('ADMIN')
  async unlinkFromSite(
    @Input(() => SiteLinkInput) input: SiteLinkInput,
    @Ctx() context: Context,
  ): Promise<SitePayload> {
    const site = await siteOf(context, input.siteId, 'siteId');
    // A mistyped id must not look as if access had been taken away.
    const linked = (await context.catalog.linksOf([site.id])).map((link) => link.project_id);
    await projectsOf(context, input, linked);
    await context.platform.sites.unlink(site.id, input.projectIds);
    return { site };
  }
}

export async function siteOf({ catalog }: Context, id: string, field: string): Promise<SiteRecord> {
  const site = await catalog.site(id);
  if (!site) throw notFound('site', [field]);
  return site;
}

/** Returns the projects of an input. It throws for each unknown id that is not in `excused`. */
async function projectsOf(
  { catalog }: Context,
  input: object,
  excused: string[] = [],
): Promise<ProjectItem[]> {
  const ids = checkInput(linking, input).projectIds ?? [];
  const projects = await Promise.all(ids.map((id) => catalog.get('Project', id)));
  const errors = projects.flatMap((project, index) =>
    project || excused.includes(ids[index]) ? [] : notFound('project', ['projectIds', index]),
  );
  if (errors.length > 0) throw new UserErrors(errors);
  return projects.filter((project) => project !== null);
}

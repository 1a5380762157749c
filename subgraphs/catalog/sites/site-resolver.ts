import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  FieldResolver,
  ID,
  Query,
  Resolver,
  Root,
} from 'type-graphql';
import { z } from 'zod';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { ApiError } from '../../../platform/errors/errors.js';
import {
  type Context,
  Cursors,
  type Page,
  PageArgs,
  pageSizeOf,
  pageWith,
  Requires,
} from '../../../platform/graph/index.js';
import { contentsResolverOf } from '../lists/contents-resolver.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import type { Parent } from '../lists/item-list.js';
import { ListArgs } from '../lists/list-args.js';
import { MAX_SEARCH_LENGTH } from '../lists/resolve-filter.js';
import { idOption } from '../node.js';
import { Site, SiteConnection } from './site.js';

@ArgsType()
class SitesArgs extends PageArgs {
  @Field(() => String, { nullable: true, description: 'Words to find in the name.' })
  search?: string | null;
}

@Resolver(() => Site)
class SiteResolver {
  @Query(() => Site, { nullable: true, description: 'One site.' })
  @Requires('READ')
  site(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() { catalog }: Context,
  ): Promise<SiteRecord | null> {
    return catalog.site(id);
  }

  @Query(() => SiteConnection, { description: 'The sites that the caller sees, by name.' })
  @Requires('READ')
  async sites(
    @Args(() => SitesArgs) { first, after, search }: SitesArgs,
    @Ctx() { platform, caller }: Context,
  ): Promise<Page<SiteRecord>> {
    if (search && search.length > MAX_SEARCH_LENGTH) {
      const message = `"search" may have at most ${MAX_SEARCH_LENGTH} characters.`;
      throw new ApiError('BAD_USER_INPUT', message);
    }
    const cursors = new Cursors(['Site', search ?? ''], z.tuple([z.string(), z.string()]));
    const [size, position] = [pageSizeOf(first), cursors.read(after)];
    const filter = { ids: caller.siteIds, search };
    const sites = await platform.sites.list(filter, { after: position, limit: size + 1 });
    const edges = sites.map((node) => ({ node, cursor: cursors.write([node.nameKey, node.id]) }));
    return pageWith(edges.slice(0, size), {
      hasNextPage: sites.length > size,
      hasPreviousPage: position !== undefined,
      totalCount: await platform.sites.count(filter),
    });
  }

  @FieldResolver(() => connections.Project, { description: 'The projects that are linked to it.' })
  async projects(
    @Root() site: SiteRecord,
    @Args(() => ListArgs) args: ListArgs,
    @Ctx() context: Context,
  ): Promise<ListParts> {
    return listOf(context, 'Project', args, await linksOf(site, context));
  }
}

async function linksOf({ id }: SiteRecord, { catalog }: Context): Promise<Parent> {
  const links = await catalog.linksOf([id]);
  return {
    projectIds: links.map((link) => link.project_id),
    sources: links.map((link) => link.source),
  };
}

export const siteResolvers = [SiteResolver, contentsResolverOf(Site, linksOf)];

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
  PageWindow,
  Requires,
  TwoWayPageArgs,
} from '../../../platform/graph/index.js';
import { sortKey } from '../../../platform/index/folding.js';
import { contentsResolverOf } from '../lists/contents-resolver.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import type { Parent } from '../lists/item-list.js';
import { ListArgs } from '../lists/list-args.js';
import { MAX_SEARCH_LENGTH } from '../lists/resolve-filter.js';
import { idOption } from '../node.js';
import { Location } from '../projects/project.js';
import { Site, SiteConnection } from './site.js';

@ArgsType()
class SitesArgs extends TwoWayPageArgs {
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
    @Args(() => SitesArgs) { search, ...args }: SitesArgs,
    @Ctx() { platform, caller }: Context,
  ): Promise<Page<SiteRecord>> {
    if (search && search.length > MAX_SEARCH_LENGTH) {
      const message = `"search" may have at most ${MAX_SEARCH_LENGTH} characters.`;
      throw new ApiError('BAD_USER_INPUT', message);
    }
    const cursors = new Cursors(['Site', search ?? ''], z.tuple([z.string(), z.string()]));
    const window = new PageWindow(args, cursors);
    const { from, limit, isBackward } = window;
    const filter = { ids: caller.siteIds, search };
    const sites = await platform.sites.list(filter, { after: from, limit, isBackward });
    return window.pageOf(
      sites.map((record) => ({ record, position: [record.nameKey, record.id] })),
      await platform.sites.count(filter),
    );
  }

  @FieldResolver(() => Location, {
    nullable: true,
    description: 'Where it is: the location of the first of its projects, by name, that has one.',
  })
  async location(@Root() site: SiteRecord, @Ctx() context: Context): Promise<Location | undefined> {
    const { projectIds } = await linksOf(site, context);
    const located = (await context.catalog.getAll('Project', projectIds))
      .filter(({ location }) => location)
      .map(({ id, name, location }) => ({ order: `${sortKey(name)}\0${id}`, location }));
    return located.sort((a, b) => (a.order < b.order ? -1 : 1)).at(0)?.location;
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

import { Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { type Context, Costs } from '../../../platform/graph/index.js';
import { ThumbnailArgs, thumbnailUrlOf } from '../thumbnails.js';
import { Site } from './site.js';

const PROJECTS_PER_POINT = 10;

@Resolver(() => Site)
export class SitePictureResolver {
  @FieldResolver(() => String, {
    nullable: true,
    description: 'The picture of the first of its projects, by name, that has one.',
  })
  @Costs(1)
  async thumbnailUrl(
    @Root() site: SiteRecord,
    @Args(() => ThumbnailArgs) size: ThumbnailArgs,
    @Ctx() context: Context,
  ): Promise<string | null> {
    const { catalog, platform } = context;
    const ids = (await catalog.linksOf([site.id])).map((link) => link.project_id);
    context.spend(Math.floor(ids.length / PROJECTS_PER_POINT));
    const project = (await catalog.getAll('Project', ids.sort()))
      .filter((each) => platform.originals.hasOwn(each))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'))
      .at(0);
    return project ? thumbnailUrlOf(context, project, size) : null;
  }
}

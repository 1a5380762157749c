import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Context, Requires } from '../../platform/graph/index.js';
import type { ProjectItem } from '../../platform/index/items.js';
import { Project } from './entities.js';
import type { CintooRef } from './listings.js';
import { CintooProject } from './projects/types.js';
import { sessions } from './session.js';

@Resolver(() => Project)
export class UnifiedProjectResolver {
  @FieldResolver(() => CintooProject, { nullable: true, description: "Cintoo's own record." })
  @Requires('VENDOR_READ')
  cintoo(
    @Root() item: ProjectItem<CintooRef>,
    @Ctx() context: Context,
  ): Promise<CintooProject> | undefined {
    return sessions.of(context, item)?.projects.get(item.ref.project);
  }
}

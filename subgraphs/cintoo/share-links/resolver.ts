import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs, Requires } from '../../../platform/graph/index.js';
import { CintooProject } from '../projects/types.js';
import { CintooUser } from '../users/types.js';
import { CintooShareLink, CintooShareLinkConnection } from './types.js';

@Resolver(() => CintooShareLink)
export class ShareLinkResolver {
  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who made it, if known.' })
  createdBy(@Root() { session, createdBy }: CintooShareLink): Promise<CintooUser | null> {
    return session.user(createdBy);
  }
}

@Resolver(() => CintooProject)
export class ProjectShareLinksResolver {
  @FieldResolver(() => CintooShareLinkConnection, {
    nullable: true,
    description: "Its share links. Unless they own it, Cintoo lists only the signed-in user's.",
  })
  @Requires('ADMIN')
  async shareLinks(
    @Root() { session, id }: CintooProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooShareLink>> {
    const project = session.project(id);
    const links = await project.api.shareLinks.list(project.path);
    return project.page(project.listKey('shareLinks'), args, links);
  }

  @FieldResolver(() => CintooShareLink, { nullable: true, description: 'One share link.' })
  @Requires('ADMIN')
  async shareLink(
    @Root() { session, id }: CintooProject,
    @Arg('id', () => ID, { description: 'Its `id`.' }) shareLinkId: string,
  ): Promise<CintooShareLink | null> {
    const project = session.project(id);
    return project.bind(await project.api.shareLinks.find(project.path, shareLinkId));
  }
}

import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type Page,
  TwoWayPageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import type {
  CommentRecord,
  IssueItem,
  ProjectItem,
  SceneItem,
} from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import { idOption } from '../node.js';
import { Project } from '../projects/project.js';
import { Scene } from '../scenes/scene.js';
import { Source } from '../sources/source.js';
import { ThumbnailArgs, thumbnailUrlOf } from '../thumbnails.js';
import { IssueCommentConnection, pageOfComments } from './comments.js';
import { IssueCountResolver } from './issue-counts.js';
import { IssueListArgs } from './issue-filter.js';
import { Issue } from './issue.js';

@Resolver(() => Issue)
class IssueResolver {
  @Query(() => Issue, { nullable: true, description: 'One issue.' })
  @Requires('ISSUES_READ')
  issue(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() { catalog }: Context,
  ): Promise<IssueItem | null> {
    return catalog.get('Issue', id);
  }

  @Query(() => connections.Issue, { description: 'The issues of every source, as one list.' })
  @Requires('ISSUES_READ')
  issues(
    @Args(() => IssueListArgs) args: IssueListArgs,
    @Ctx() context: Context,
  ): Promise<ListParts> {
    return listOf(context, 'Issue', args);
  }

  @FieldResolver(() => String, { description: 'Its heading.' })
  title(@Root() { name }: IssueItem): string {
    return name;
  }

  @FieldResolver(() => Source, { description: 'The account that it is in.' })
  @Requires('READ')
  source(@Root() issue: IssueItem, @Ctx() { catalog }: Context): Promise<SourceStatus | null> {
    return catalog.source(issue.source);
  }

  @FieldResolver(() => Project, { description: 'The project that it is in.' })
  @Requires('READ')
  project(@Root() issue: IssueItem, @Ctx() { catalog }: Context): Promise<ProjectItem | null> {
    return catalog.get('Project', issue.projectId);
  }

  @FieldResolver(() => Scene, { nullable: true, description: 'The scene that it is pinned in.' })
  @Requires('READ')
  scene(@Root() issue: IssueItem, @Ctx() { catalog }: Context): Promise<SceneItem | null> {
    return catalog.get('Scene', issue.sceneId);
  }

  @FieldResolver(() => String, {
    nullable: true,
    description:
      'A picture of the place that a browser can load with no header, where there is one.',
  })
  thumbnailUrl(
    @Root() issue: IssueItem,
    @Args(() => ThumbnailArgs) size: ThumbnailArgs,
    @Ctx() context: Context,
  ): Promise<string | null> {
    return thumbnailUrlOf(context, issue, size);
  }

  @FieldResolver(() => IssueCommentConnection, { description: 'The replies to it, oldest first.' })
  comments(
    @Root() issue: IssueItem,
    @Args(() => TwoWayPageArgs) args: TwoWayPageArgs,
    @Ctx() context: Context,
  ): Promise<Page<CommentRecord>> {
    return pageOfComments(context, issue, args);
  }
}

export const issueResolvers = [IssueResolver, IssueCountResolver];

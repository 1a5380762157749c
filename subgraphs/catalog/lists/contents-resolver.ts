import { Args, type ClassType, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Context, Requires } from '../../../platform/graph/index.js';
import { IssueListArgs } from '../issues/issue-filter.js';
import { connections, listOf, type ListParts } from './item-connections.js';
import type { Parent } from './item-list.js';
import { ListArgs } from './list-args.js';

/** Gives a project or a site its lists of assets, files, scenes and issues. */
export function contentsResolverOf<T>(
  Container: ClassType,
  parentOf: (container: T, context: Context) => Parent | Promise<Parent>,
): ClassType {
  @Resolver(() => Container)
  class ContentsResolver {
    @FieldResolver(() => connections.Asset, { description: 'The assets in it.' })
    async assets(
      @Root() root: T,
      @Args(() => ListArgs) args: ListArgs,
      @Ctx() context: Context,
    ): Promise<ListParts> {
      return listOf(context, 'Asset', args, await parentOf(root, context));
    }

    @FieldResolver(() => connections.File, {
      description: 'The current file of each of its assets.',
    })
    async files(
      @Root() root: T,
      @Args(() => ListArgs) args: ListArgs,
      @Ctx() context: Context,
    ): Promise<ListParts> {
      return listOf(context, 'File', args, await parentOf(root, context));
    }

    @FieldResolver(() => connections.Scene, { description: 'The scenes in it.' })
    async scenes(
      @Root() root: T,
      @Args(() => ListArgs) args: ListArgs,
      @Ctx() context: Context,
    ): Promise<ListParts> {
      return listOf(context, 'Scene', args, await parentOf(root, context));
    }

    @FieldResolver(() => connections.Issue, { nullable: true, description: 'The issues in it.' })
    @Requires('ISSUES_READ')
    async issues(
      @Root() root: T,
      @Args(() => IssueListArgs) args: IssueListArgs,
      @Ctx() context: Context,
    ): Promise<ListParts> {
      return listOf(context, 'Issue', args, await parentOf(root, context));
    }
  }
  return ContentsResolver;
}

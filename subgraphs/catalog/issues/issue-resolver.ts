import { Arg, Ctx, ID, Query, Resolver } from 'type-graphql';
import { type Context, Requires } from '../../../platform/graph/index.js';
import type { IssueItem } from '../../../platform/index/items.js';
import { idOption } from '../node.js';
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
}

export const issueResolvers = [IssueResolver];

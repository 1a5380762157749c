import { Arg, Ctx, Field, ID, InterfaceType, Query, Resolver } from 'type-graphql';
import { ApiError } from '../../platform/errors/errors.js';
import {
  type Context,
  MAX_PAGE_SIZE,
  type NodeRecord,
  Requires,
} from '../../platform/graph/index.js';

export const idOption = { description: 'An unknown, malformed or ungranted id gives null.' };

@InterfaceType({
  description: 'Anything that can be fetched again by its id.',
  autoRegisterImplementations: false,
})
export abstract class Node {
  @Field(() => ID, {
    description: 'Opaque, unique across types and sources, and the same after a restart.',
  })
  id!: string;
}

@Resolver()
export class NodeResolver {
  @Query(() => Node, { nullable: true, description: 'Anything, by its id.' })
  @Requires('READ', 'ISSUES_READ')
  node(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() context: Context,
  ): Promise<NodeRecord | null> {
    return context.node(id);
  }

  @Query(() => [Node], { nullable: 'items', description: 'Several things, in the order asked.' })
  @Requires('READ', 'ISSUES_READ')
  nodes(
    @Arg('ids', () => [ID], { description: `Up to ${MAX_PAGE_SIZE}. ${idOption.description}` })
    ids: string[],
    @Ctx() context: Context,
  ): Promise<(NodeRecord | null)[]> {
    if (ids.length <= MAX_PAGE_SIZE) return Promise.all(ids.map((id) => context.node(id)));
    const message = `"ids" may hold at most ${MAX_PAGE_SIZE}, but holds ${ids.length}.`;
    throw new ApiError('BAD_USER_INPUT', message);
  }
}

import {
  Args,
  type ClassType,
  Ctx,
  Field,
  FieldResolver,
  ObjectType,
  Resolver,
  Root,
} from 'type-graphql';
import { type Context, DateTime } from '../../platform/graph/index.js';
import type { Item } from '../../platform/index/items.js';
import type { SourceStatus } from '../../platform/index/source-status.js';
import { Source } from './sources/source.js';
import { ThumbnailArgs, thumbnailOption, thumbnailUrlOf } from './thumbnails.js';

/** The fields that projects, assets and scenes share. */
@ObjectType()
export abstract class SourcedItem {
  @Field(() => String, { description: 'What the vendor calls it.' })
  name!: string;

  @Field(() => String, { description: "The vendor's own id for it." })
  externalId!: string;

  @Field(() => DateTime, { nullable: true, description: 'When it was made, if the vendor says.' })
  createdAt?: string;

  @Field(() => DateTime, {
    nullable: true,
    description: 'When it last changed, if the vendor says.',
  })
  updatedAt?: string;
}

export function sourcedResolverOf(Type: ClassType): ClassType {
  @Resolver(() => Type)
  class SourcedResolver {
    @FieldResolver(() => Source, { description: 'The account that it is in.' })
    source(@Root() item: Item, @Ctx() { catalog }: Context): Promise<SourceStatus | null> {
      return catalog.source(item.source);
    }

    @FieldResolver(() => String, thumbnailOption)
    thumbnailUrl(
      @Root() item: Item,
      @Args(() => ThumbnailArgs) size: ThumbnailArgs,
      @Ctx() context: Context,
    ): Promise<string | null> {
      return thumbnailUrlOf(context, item, size);
    }
  }
  return SourcedResolver;
}

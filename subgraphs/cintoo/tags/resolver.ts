import { Args, ArgsType, Field, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { IdArgs } from '../inputs.js';
import { CintooProject } from '../projects/types.js';
import { placedIn } from '../workzones/links.js';
import { CintooWorkzone } from '../workzones/types.js';
import { CintooTag, CintooTagConnection, CintooTagList, CintooTagListConnection } from './types.js';

@ArgsType()
class TagsArgs extends PageArgs {
  @Field(() => Int, {
    nullable: true,
    description: 'Lists only what has changed since this `tagsVersion`, deleted tags included.',
  })
  afterVersion?: number | null;
}

@Resolver(() => CintooTagList)
export class TagListResolver {
  @FieldResolver(() => CintooTagConnection, { nullable: true, description: 'The things it marks.' })
  async tags(
    @Root() { session, id }: CintooTagList,
    @Args(() => TagsArgs) args: TagsArgs,
  ): Promise<Page<CintooTag>> {
    const { afterVersion } = args;
    return session.page(
      session.listKey('tags', id, afterVersion),
      args,
      await session.tagsOf(id, afterVersion),
    );
  }
}

@Resolver(() => CintooTag)
export class TagResolver {
  @FieldResolver(() => CintooTagList, { nullable: true, description: 'The list it is in.' })
  tagList(@Root() { session, tagListId }: CintooTag): Promise<CintooTagList | null> {
    return session.tagLists.find(tagListId);
  }
}

@Resolver(() => CintooProject)
export class ProjectTagsResolver {
  @FieldResolver(() => CintooTagListConnection, {
    nullable: true,
    description: 'The tag lists of all its work zones. They need an active subscription.',
  })
  async tagLists(
    @Root() { session, id }: CintooProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooTagList>> {
    const project = session.project(id);
    return project.page(session.listKey('tagLists', id), args, await project.tagLists.all());
  }

  @FieldResolver(() => CintooTagList, { nullable: true, description: 'One tag list.' })
  tagList(
    @Root() project: CintooProject,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooTagList | null> {
    return project.session.project(project.id).tagLists.find(id);
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneTagsResolver {
  @FieldResolver(() => CintooTagListConnection, {
    nullable: true,
    description: 'The tag lists directly in it.',
  })
  async tagLists(
    @Root() { session, id }: CintooWorkzone,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooTagList>> {
    const lists = placedIn(id, await session.tagLists.all());
    return session.page(session.listKey('tagLists', id), args, lists);
  }
}

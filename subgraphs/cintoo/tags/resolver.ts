import { Args, ArgsType, Field, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { narrow } from '../../../platform/vendor/records.js';
import { IdArgs } from '../inputs.js';
import type { ProjectRoot } from '../projects/resolver.js';
import type { InProject } from '../projects/scope.js';
import { CintooProject } from '../projects/types.js';
import type { WorkzoneRoot } from '../workzones/resolver.js';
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
    @Root() { scope, id }: InProject<CintooTagList>,
    @Args(() => TagsArgs) args: TagsArgs,
  ): Promise<Page<CintooTag>> {
    const { afterVersion } = args;
    return scope.page(['tags', id, afterVersion], args, await scope.tagsOf(id, afterVersion));
  }
}

@Resolver(() => CintooTag)
export class TagResolver {
  @FieldResolver(() => CintooTagList, { nullable: true, description: 'The list it is in.' })
  tagList(@Root() { scope, tagListId }: InProject<CintooTag>): Promise<CintooTagList | null> {
    return scope.tagLists.find(tagListId);
  }
}

@Resolver(() => CintooProject)
export class ProjectTagsResolver {
  @FieldResolver(() => CintooTagListConnection, {
    nullable: true,
    description: 'The tag lists of all its work zones. They need an active subscription.',
  })
  async tagLists(
    @Root() { scope, id }: ProjectRoot,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooTagList>> {
    return scope.page(['tagLists', id], args, await scope.project(id).tagLists.all());
  }

  @FieldResolver(() => CintooTagList, { nullable: true, description: 'One tag list.' })
  tagList(
    @Root() project: ProjectRoot,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooTagList | null> {
    return project.scope.project(project.id).tagLists.find(id);
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneTagsResolver {
  @FieldResolver(() => CintooTagListConnection, {
    nullable: true,
    description: 'The tag lists directly in it.',
  })
  async tagLists(
    @Root() { scope, id }: WorkzoneRoot,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooTagList>> {
    const lists = narrow(
      await scope.tagLists.all(),
      ({ workzoneId }) => workzoneId === id,
      (record) => record.mayHave('workzoneId', id),
    );
    return scope.page(['tagLists', id], args, lists);
  }
}

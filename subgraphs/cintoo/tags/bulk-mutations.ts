import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, Input, Requires } from '../../../platform/graph/index.js';
import { sessions } from '../session.js';
import {
  CintooAddPnidElementsInput,
  CintooDeleteTagListsInput,
  CintooMoveTagsInput,
  CintooUpdateTagListsInput,
  pnidElements,
  tagListsChanges,
  tagListsRemoval,
  tagMoves,
} from './bulk-inputs.js';
import {
  CintooDeleteTagListsPayload,
  CintooMoveTagsPayload,
  CintooTagListPayload,
  CintooTagListsPayload,
} from './types.js';

@Resolver()
export class BulkTagMutations {
  @Mutation(() => CintooTagListsPayload, {
    nullable: true,
    description: 'Changes the given fields of several Cintoo tag lists.',
  })
  @Requires('VENDOR_WRITE')
  async cintooUpdateTagLists(
    @Input(() => CintooUpdateTagListsInput) input: CintooUpdateTagListsInput,
    @Ctx() context: Context,
  ): Promise<CintooTagListsPayload> {
    const { tagListIds, ...changes } = checkInput(tagListsChanges, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const lists = await session.withLocks(tagListIds, () =>
      session.api.tags.updateLists(session.path, tagListIds, changes),
    );
    return { tagLists: lists.map((list) => session.bind(list)) };
  }

  @Mutation(() => CintooDeleteTagListsPayload, {
    nullable: true,
    description: 'Deletes several Cintoo tag lists and their tags.',
  })
  @Requires('VENDOR_WRITE')
  async cintooDeleteTagLists(
    @Input(() => CintooDeleteTagListsInput) input: CintooDeleteTagListsInput,
    @Ctx() context: Context,
  ): Promise<CintooDeleteTagListsPayload> {
    const deletedIds = [...new Set(checkInput(tagListsRemoval, input).tagListIds)];
    const session = await sessions.named(context, input.source).project(input.projectId);
    await session.api.tags.deleteLists(session.path, deletedIds);
    return { deletedIds };
  }

  @Mutation(() => CintooMoveTagsPayload, {
    nullable: true,
    description: 'Moves tags into a Cintoo tag list from others of its project.',
  })
  @Requires('VENDOR_WRITE')
  async cintooMoveTags(
    @Input(() => CintooMoveTagsInput) input: CintooMoveTagsInput,
    @Ctx() context: Context,
  ): Promise<CintooMoveTagsPayload> {
    const { tagListId, from } = checkInput(tagMoves, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const changed = await session.api.tags.move({ ...session.path, tagListId }, from);
    const tags = changed.flatMap(({ updatedTags }) => updatedTags);
    return {
      tagLists: changed.map(({ tagList }) => session.bind(tagList)),
      moved: tags.filter(({ isDeleted }) => !isDeleted).map((tag) => session.bind(tag)),
    };
  }

  @Mutation(() => CintooTagListPayload, {
    nullable: true,
    description:
      'Adds instruments and pipes to a `2d` Cintoo tag list. Sending them twice makes each tag twice.',
  })
  @Requires('VENDOR_WRITE')
  async cintooAddPnidElements(
    @Input(() => CintooAddPnidElementsInput) input: CintooAddPnidElementsInput,
    @Ctx() context: Context,
  ): Promise<CintooTagListPayload> {
    const { tagListId, pages } = checkInput(pnidElements, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const list = await session.api.tags.addPnidElements({ ...session.path, tagListId }, pages);
    return { tagList: session.bind(list) };
  }
}

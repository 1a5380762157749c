import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { urnOf } from '../ids.js';
import { sessions } from '../session.js';
import {
  CintooChangeTagsInput,
  CintooCreateTagListInput,
  CintooDeleteTagListInput,
  CintooDetectTagsInput,
  CintooUpdateTagListInput,
  detection,
  newTagList,
  tagChanges,
  tagListChanges,
} from './inputs.js';
import { CintooChangeTagsPayload, CintooTagListPayload } from './types.js';

@Resolver()
export class TagMutations {
  @Mutation(() => CintooTagListPayload, {
    nullable: true,
    description: 'Adds an empty tag list to a Cintoo project.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCreateTagList(
    @Input(() => CintooCreateTagListInput) input: CintooCreateTagListInput,
    @Ctx() context: Context,
  ): Promise<CintooTagListPayload> {
    const list = checkInput(newTagList, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const workzoneId = await session.idOrRoot(list.workzoneId);
    return {
      tagList: session.bind(
        await session.api.tags.createList(session.path, { ...list, workzoneId }),
      ),
    };
  }

  @Mutation(() => CintooTagListPayload, {
    nullable: true,
    description: 'Changes the given fields of a Cintoo tag list.',
  })
  @Requires('VENDOR_WRITE')
  async cintooUpdateTagList(
    @Input(() => CintooUpdateTagListInput) input: CintooUpdateTagListInput,
    @Ctx() context: Context,
  ): Promise<CintooTagListPayload> {
    const { tagListId, ...changes } = checkInput(tagListChanges, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const path = { ...session.path, tagListId };
    const list = await session.withLock(tagListId, () =>
      session.api.tags.updateList(path, changes),
    );
    return { tagList: session.bind(list) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a Cintoo tag list and its tags.',
  })
  @Requires('VENDOR_WRITE')
  async cintooDeleteTagList(
    @Input(() => CintooDeleteTagListInput) input: CintooDeleteTagListInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const tagListId = urnOf('tag-list', input.tagListId);
    const session = await sessions.named(context, input.source).project(input.projectId);
    await session.api.tags.deleteList({ ...session.path, tagListId });
    return { deletedId: tagListId };
  }

  @Mutation(() => CintooChangeTagsPayload, {
    nullable: true,
    description: 'Adds, changes and deletes tags in a Cintoo tag list.',
  })
  @Requires('VENDOR_WRITE')
  async cintooChangeTags(
    @Input(() => CintooChangeTagsInput) input: CintooChangeTagsInput,
    @Ctx() context: Context,
  ): Promise<CintooChangeTagsPayload> {
    const { tagListId, ...changes } = checkInput(tagChanges, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const path = { ...session.path, tagListId };
    const done = await session.withLock(tagListId, () => session.api.tags.change(path, changes));
    return {
      ...done,
      created: done.created.map((tag) => session.bind(tag)),
      updated: done.updated.map((tag) => session.bind(tag)),
    };
  }

  @Mutation(() => CintooTagListPayload, {
    nullable: true,
    description:
      "Has Cintoo's AI find things in scans and add them to a list, which `isPending` until it is done.",
  })
  @Requires('VENDOR_WRITE')
  async cintooDetectTags(
    @Input(() => CintooDetectTagsInput) input: CintooDetectTagsInput,
    @Ctx() context: Context,
  ): Promise<CintooTagListPayload> {
    const { tagListId, classes, scanIds } = checkInput(detection, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const list = await session.api.tags.detect({ ...session.path, tagListId }, classes, scanIds);
    return { tagList: session.bind(list) };
  }
}

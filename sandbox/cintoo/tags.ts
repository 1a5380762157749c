import { z } from 'zod';
import type { Api, ProjectCall } from './api.js';
import { auditFields, markDeleted, timestamp, touch } from './audit.js';
import { invalidInput, parse } from './errors.js';
import { byRef } from './ids.js';
import type { Tag, TagList } from './records.js';
import { showTagList, tagListToChange, visibleTagLists } from './tag-lists.js';
import { pnidElements, tagChanges, tagMoves } from './tag-schemas.js';

const maxTags = 50_000;

const listing = z.object({ afterVersion: z.coerce.number().int().min(0).default(0) });

function showTag(list: TagList, tag: Tag): object {
  const { id, deleted, tagsVersion, data } = tag;
  return {
    id,
    type: 'tag',
    tagListId: list.id,
    tagListType: list.fields.tagListType,
    ...auditFields(tag, 'Z'),
    isDeleted: Boolean(deleted),
    deletedBy: deleted?.by.id ?? null,
    deletedAt: deleted ? timestamp(deleted.at, 'Z') : null,
    tagsVersion,
    data,
  };
}

function liveTagsOf(list: TagList): Tag[] {
  return list.tags.filter((tag) => !tag.deleted);
}

function requireRoom(list: TagList, count: number): void {
  if (liveTagsOf(list).length + count <= maxTags) return;
  throw invalidInput(`A tag list holds at most ${maxTags} tags`);
}

/** Adds tags at the list's present version, and returns them. */
function append({ state, user }: ProjectCall, list: TagList, contents: object[]): Tag[] {
  const { tagsVersion } = list;
  const tags = contents.map((data) => ({ ...state.newRecord('tag', user), tagsVersion, data }));
  list.tags = list.tags.concat(tags);
  return tags;
}

function withMetadataIds(
  data: { metadata?: { id: string }[] },
  mapping: { sourceId: string; targetId: string }[],
): object {
  const idFor = (id: string) => mapping.find(({ sourceId }) => sourceId === id)?.targetId ?? id;
  return { ...data, metadata: data.metadata?.map((entry) => ({ ...entry, id: idFor(entry.id) })) };
}

export function addTags(api: Api): void {
  api.read('GET', '/tag-lists/:list/tags', (call) => {
    const list = byRef('tag-list', visibleTagLists(call), call.params.list);
    const { afterVersion } = parse(listing, call.query);
    return list.tags
      .filter((tag) => (afterVersion > 0 ? tag.tagsVersion > afterVersion : !tag.deleted))
      .map((tag) => showTag(list, tag));
  });

  api.write('POST', '/tag-lists/:list/tags/bulk', (call) => {
    const { user } = call;
    const list = tagListToChange(call, 'update-tag');
    const changes = parse(tagChanges, call.body);
    const live = liveTagsOf(list);
    // Every reference is looked up before anything changes: the call is all or nothing.
    const updates = (changes.update ?? []).map(({ id, data }) => ({
      tag: byRef('tag', live, id),
      data,
    }));
    const deleted = (changes.delete ?? []).map((ref) => byRef('tag', live, ref));
    const creations = changes.create ?? [];
    requireRoom(list, creations.length - deleted.length);

    const tagsVersion = ++list.tagsVersion;
    for (const { tag, data } of updates) touch(Object.assign(tag, { data, tagsVersion }), user);
    for (const tag of deleted) markDeleted(Object.assign(tag, { tagsVersion }), user);
    const created = append(
      call,
      list,
      creations.map(({ data }) => data),
    );
    return {
      tagsVersion,
      created: created.map((tag) => showTag(list, tag)),
      updated: updates.map(({ tag }) => showTag(list, tag)),
      deleted: deleted.map(({ id }) => id),
    };
  });

  api.write('POST', '/tag-lists/:list/tags/bulk-move', (call) => {
    const target = tagListToChange(call, 'update-tag');
    const sources = parse(tagMoves, call.body).map((move) => {
      const list = tagListToChange(call, 'update-tag', move.sourceTagListId);
      const live = liveTagsOf(list);
      const tags = move.tagsIds.map((ref) => byRef('tag', live, ref));
      return { list, tags, mapping: move.metadataIdMapping ?? [] };
    });
    const contents = sources.flatMap(({ tags, mapping }) =>
      tags.map(({ data }) => withMetadataIds(data, mapping)),
    );
    requireRoom(target, contents.length);

    for (const { list, tags } of sources) {
      const tagsVersion = ++list.tagsVersion;
      for (const tag of tags) markDeleted(Object.assign(tag, { tagsVersion }), call.user);
    }
    target.tagsVersion++;
    // Cintoo calls the moved tags new, so they get new ids.
    return [...sources, { list: target, tags: append(call, target, contents) }].map(
      ({ list, tags }) => ({
        tagList: showTagList(list),
        updatedTags: tags.map((tag) => showTag(list, tag)),
      }),
    );
  });

  api.write('POST', '/tag-lists/:list/pnid-elements/bulk-add', (call) => {
    const list = tagListToChange(call, 'update-tag');
    if (list.fields.tagListType !== '2d') throw invalidInput('The tag list is not of type 2d');
    const contents = parse(pnidElements, call.body).pages.flatMap((found) => {
      const sheet = list.fields.attachments?.find(({ id }) => id === found.attachmentId);
      const pageId = sheet?.pages.find(({ index }) => index === found.index)?.id;
      if (!pageId) throw invalidInput(`${found.attachmentId} has no page ${found.index}`);
      const elements = [...(found.instruments ?? []), ...(found.pipes ?? [])];
      if (elements.length === 0) throw invalidInput('A page needs an instrument or a pipe');
      // Nothing says what else of an element a tag's data holds.
      return elements.map(({ name }) => ({ id: name, pageId }));
    });
    requireRoom(list, contents.length);
    list.tagsVersion++;
    append(call, list, contents);
    call.reply.code(201);
    return showTagList(list);
  });
}

import { z } from 'zod';
import type { Api } from './api.js';
import { auditFields, markDeleted, timestamp, touch } from './audit.js';
import { invalidInput, parse } from './errors.js';
import { byRef } from './ids.js';
import type { Tag, TagList } from './records.js';
import { tagListToChange, visibleTagLists } from './tag-lists.js';
import { tagChanges } from './tag-schemas.js';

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

export function addTags(api: Api): void {
  api.read('GET', '/tag-lists/:list/tags', (call) => {
    const list = byRef('tag-list', visibleTagLists(call), call.params.list);
    const { afterVersion } = parse(listing, call.query);
    return list.tags
      .filter((tag) => (afterVersion > 0 ? tag.tagsVersion > afterVersion : !tag.deleted))
      .map((tag) => showTag(list, tag));
  });

  api.write('POST', '/tag-lists/:list/tags/bulk', (call) => {
    const { state, user } = call;
    const list = tagListToChange(call, 'update-tag');
    const changes = parse(tagChanges, call.body);
    const live = list.tags.filter((tag) => !tag.deleted);
    // Every reference is looked up before anything changes: the call is all or nothing.
    const updates = (changes.update ?? []).map(({ id, data }) => ({
      tag: byRef('tag', live, id),
      data,
    }));
    const deleted = (changes.delete ?? []).map((ref) => byRef('tag', live, ref));
    const creations = changes.create ?? [];
    if (live.length + creations.length - deleted.length > maxTags) {
      throw invalidInput(`A tag list holds at most ${maxTags} tags`);
    }

    const tagsVersion = ++list.tagsVersion;
    for (const { tag, data } of updates) touch(Object.assign(tag, { data, tagsVersion }), user);
    for (const tag of deleted) markDeleted(Object.assign(tag, { tagsVersion }), user);
    const created = creations.map(({ data }) => ({
      ...state.newRecord('tag', user),
      tagsVersion,
      data,
    }));
    list.tags = list.tags.concat(created);
    return {
      tagsVersion,
      created: created.map((tag) => showTag(list, tag)),
      updated: updates.map(({ tag }) => showTag(list, tag)),
      deleted: deleted.map(({ id }) => id),
    };
  });
}

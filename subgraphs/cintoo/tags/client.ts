import { z } from 'zod';
import { notFound } from '../../../platform/errors/errors.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { lookUp, type Records, recordsIn, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { errorForUnreadable } from '../../../platform/vendor/unreadable.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import { auditFields, flagOrFalse, labelled, listOf, optionalText, withoutNulls } from '../wire.js';
import type { PnidPage, TagMove } from './bulk-inputs.js';
import type { tagChanges } from './inputs.js';
import type { CintooTagData } from './tag-data.js';
import type { CintooMetadataDefinition, CintooTag, CintooTagList } from './types.js';

const LISTS = `${PROJECT}/tag-lists`;
const LIST = `${LISTS}/{tagListId}`;

const tagListWire = labelled
  .extend({
    workzoneId: optionalText,
    tagListType: z.string(),
    metadataDefinition: listOf(z.object({ id: z.string(), name: z.string() })),
    attachments: z.unknown().optional(),
    pending: flagOrFalse,
    tagsVersion: z.int().nullish(),
  })
  .transform(({ tagListType, metadataDefinition, pending, ...rest }): Unbound<CintooTagList> => ({
    ...rest,
    kind: tagListType,
    metadataDefinitions: metadataDefinition.map(({ id, name }) => ({ key: id, name })),
    isPending: pending,
  }));

const numbers = z.array(z.number()).nullish();
const strings = z.array(z.string()).nullish();

/** The schema is loose, so that an update sends back even the fields that are not known here. */
const dataWire = z
  .looseObject({
    id: optionalText,
    subId: optionalText,
    boundingBox: numbers,
    orientedBoundingBox: numbers,
    confidence: z.number().nullish(),
    needValidation: z.boolean().nullish(),
    scanUuids: strings,
    tagLinkIds: strings,
    metadata: z.array(z.object({ id: z.string(), value: z.string() })).nullish(),
    customFields: z.array(z.object({ name: z.string(), value: z.string() })).nullish(),
  })
  .transform(({ id, subId, metadata, ...rest }): CintooTagData => ({
    ...rest,
    label: id,
    subLabel: subId,
    metadata: metadata?.map(({ id: key, value }) => ({ key, value })),
  }));

const tagWire = z.object({
  ...auditFields,
  id: z.string(),
  tagListId: optionalText,
  tagsVersion: z.int().nullish(),
  isDeleted: flagOrFalse,
  data: z.preprocess((data) => data ?? {}, dataWire),
});

const changesWire = z
  .object({
    tagsVersion: z.int().nullish(),
    created: listOf(tagWire),
    updated: listOf(tagWire),
    deleted: listOf(z.string()),
  })
  .transform(({ deleted, ...rest }) => ({ ...rest, deletedIds: deleted }));

const movedWire = z.array(z.object({ tagList: tagListWire, updatedTags: listOf(tagWire) }));

type ListPath = ProjectPath & { tagListId: string };
type ListFields = Pick<
  CintooTagList,
  'workzoneId' | 'kind' | 'name' | 'description' | 'color' | 'attachments'
> & {
  metadataDefinitions?: CintooMetadataDefinition[] | null;
};

type TagChanges = Omit<z.infer<typeof tagChanges>, 'tagListId'>;

function listBodyOf(list: ListFields): object {
  const { workzoneId, name, description, color, attachments } = list;
  const metadataDefinition = list.metadataDefinitions?.map(({ key, name }) => ({ id: key, name }));
  return {
    workzoneId,
    tagListType: list.kind,
    name,
    description,
    color,
    metadataDefinition,
    attachments,
  };
}

function listWithId(
  lists: Records<Unbound<CintooTagList>>,
  id: string,
  field: (string | number)[],
): Unbound<CintooTagList> {
  const list = lookUp(
    lists,
    (each) => each.id === id,
    (record) => record.mayHave('id', id),
  );
  if (list) return list;
  throw notFound('Cintoo tag list', field);
}

function dataBodyOf({ label, subLabel, metadata, ...rest }: CintooTagData): object {
  const values = metadata?.map(({ key, value }) => ({ id: key, value }));
  return withoutNulls({ ...rest, id: label, subId: subLabel, metadata: values });
}

export class TagsClient {
  constructor(private readonly http: VendorHttp) {}

  lists(params: ProjectPath, options?: { fresh: true }): Promise<Records<Unbound<CintooTagList>>> {
    return this.http.get(LISTS, recordsOf(tagListWire), { ...options, params });
  }

  createList(params: ProjectPath, list: ListFields): Promise<Unbound<CintooTagList>> {
    return this.http.post(LISTS, tagListWire, { params, json: listBodyOf(list) });
  }

  /** Cintoo erases whatever a PUT leaves out, so the rest is read and sent back. */
  async updateList(
    params: ListPath,
    changes: Partial<ListFields>,
  ): Promise<Unbound<CintooTagList>> {
    const lists = await this.lists(params, { fresh: true });
    const current = listWithId(lists, params.tagListId, ['tagListId']);
    return this.http.put(LIST, tagListWire, {
      params,
      json: listBodyOf({ ...current, ...changes }),
    });
  }

  /** This too replaces each list whole. */
  async updateLists(
    params: ProjectPath,
    ids: string[],
    changes: Partial<ListFields>,
  ): Promise<Unbound<CintooTagList>[]> {
    const lists = await this.lists(params, { fresh: true });
    const chosen = new Set(ids.map((id, index) => listWithId(lists, id, ['tagListIds', index])));
    const json = [...chosen].map((list) => ({
      id: list.id,
      ...listBodyOf({ ...list, ...changes }),
    }));
    return this.http.post(`${LISTS}/bulk-update`, z.array(tagListWire), { params, json });
  }

  async deleteLists(params: ProjectPath, ids: string[]): Promise<void> {
    await this.http.send('POST', `${LISTS}/bulk-delete`, { params, json: { ids } });
  }

  async deleteList(params: ListPath): Promise<void> {
    await this.http.send('DELETE', LIST, { params });
  }

  detect(params: ListPath, classes: string[], filesIds: string[]): Promise<Unbound<CintooTagList>> {
    return this.http.post(`${LIST}/ai-detection`, tagListWire, {
      params,
      json: { classes, filesIds },
    });
  }

  tags(
    params: ListPath,
    { afterVersion, fresh }: { afterVersion?: number | null; fresh?: true } = {},
  ): Promise<Records<Unbound<CintooTag>>> {
    return this.http.get(`${LIST}/tags`, recordsOf(tagWire), {
      params,
      query: { afterVersion },
      fresh,
    });
  }

  /** An update replaces a tag's data whole, so the rest is read and sent back. */
  async change(params: ListPath, changes: TagChanges): Promise<z.infer<typeof changesWire>> {
    const tags =
      changes.update.length > 0
        ? await this.tags(params, { fresh: true })
        : recordsIn<Unbound<CintooTag>>([]);
    const current = new Map(tags.items.map(({ id, data }) => [id, data]));
    const update = new Map<string, object>();
    for (const [index, { tagId, data }] of changes.update.entries()) {
      if (!current.has(tagId)) {
        const possibleMatches = tags.skipped.filter((record) => record.mayHave('id', tagId));
        throw possibleMatches.length > 0
          ? errorForUnreadable(possibleMatches)
          : notFound('Cintoo tag', ['update', index, 'tagId']);
      }
      const merged = { ...current.get(tagId), ...data };
      current.set(tagId, merged);
      update.set(tagId, { id: tagId, data: dataBodyOf(merged) });
    }
    const create = changes.create.map((data) => ({ data: dataBodyOf(data) }));
    const json = { create, update: [...update.values()], delete: changes.delete };
    return this.http.post(`${LIST}/tags/bulk`, changesWire, { params, json });
  }

  /** Answers with every list that changed. In the lists that they left, the tags are deleted. */
  move(params: ListPath, moves: TagMove[]): Promise<z.infer<typeof movedWire>> {
    const json = moves.map(({ tagListId, tagIds, metadataKeys }) => ({
      sourceTagListId: tagListId,
      tagsIds: tagIds,
      metadataIdMapping: metadataKeys?.map(({ from, to }) => ({ sourceId: from, targetId: to })),
    }));
    return this.http.post(`${LIST}/tags/bulk-move`, movedWire, { params, json });
  }

  addPnidElements(params: ListPath, found: PnidPage[]): Promise<Unbound<CintooTagList>> {
    const pages = found.map((page) => ({
      ...page,
      pipes: page.pipes.map(({ name, points }) => ({ name, segments: points })),
    }));
    return this.http.post(`${LIST}/pnid-elements/bulk-add`, tagListWire, {
      params,
      json: { pages },
    });
  }
}

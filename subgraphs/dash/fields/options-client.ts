import DataLoader from 'dataloader';
import { z } from 'zod';
import { eachOrError } from '../../../platform/vendor/each-or-error.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { collectLookups, type Records, requireAll } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import {
  allOf,
  DashClient,
  DEFAULT_PAGE,
  enveloped,
  type Found,
  isUnusable,
  type Window,
} from '../api.js';
import { batchWire, numbered, outcomesOf } from '../batches/batch.js';
import {
  and,
  contains,
  type Criterion,
  equals,
  isEmpty,
  isIn,
  type Sort,
} from '../search/criteria.js';
import type { FieldsClient } from './client.js';
import type { DashFieldOption } from './types.js';

type Branch = Unbound<DashFieldOption>['ancestors'];

export interface Level {
  fieldId: string;
  /** Null means the top level, and undefined means every level at once. */
  parentId?: string | null;
  text?: string | null;
}

export interface NewOption {
  fieldId: string;
  value: string;
  position: number;
  parentId: string | null;
}

const parentWire = z.object({ id: z.string(), value: z.string(), parent: z.unknown().optional() });

/** A parent comes with or without an envelope, and a missing parent comes as null or as `{}`. */
function ancestorsOf(parent: unknown, context: z.RefinementCtx): Branch {
  const bare: unknown = (parent as { result?: unknown } | null)?.result ?? parent;
  const option = parentWire.safeParse(bare).data;
  if (option)
    return [...ancestorsOf(option.parent, context), { optionId: option.id, value: option.value }];
  // Treating an unreadable parent as missing would turn a subfolder into a project.
  if (typeof bare === 'object' && bare !== null && ('id' in bare || 'value' in bare)) {
    context.addIssue({ code: 'custom', path: ['parent'], message: 'expected an id and a value' });
  }
  return [];
}

const optionWire = parentWire
  .extend({
    fieldId: z.string(),
    position: z.number(),
    leaf: z.boolean(),
    numberOfChildren: z.number().nullish(),
  })
  .transform(({ id, parent, leaf, numberOfChildren, ...rest }, context) => ({
    ...rest,
    optionId: id,
    isLeaf: leaf,
    childCount: numberOfChildren,
    ancestors: ancestorsOf(parent, context),
  }));

const sorts: Sort[] = [
  { field: 'POSITION', order: 'ASC' },
  { field: 'ID', order: 'ASC' },
];

const optionReply = enveloped(optionWire);

export class OptionsClient extends DashClient {
  private readonly branches = new Map<string, Promise<Branch>>();
  private readonly byId = new DataLoader((ids: readonly string[]) => this.load(ids), {
    maxBatchSize: DEFAULT_PAGE,
  });

  constructor(
    http: VendorHttp,
    private readonly fields: FieldsClient,
  ) {
    super(http);
  }

  find(id: string): Promise<Unbound<DashFieldOption> | null> {
    return this.http.find('/field-options/{id}', optionReply, { params: { id } });
  }

  /**
   * Loads options in batches. Those that are gone, or hidden from the source's user, are left out.
   */
  async getAll(ids: readonly string[]): Promise<Unbound<DashFieldOption>[]> {
    const options = await Promise.all(ids.map((id) => this.byId.load(id)));
    return options.filter((option) => option !== null);
  }

  /** Works like `getAll`, but skips an unreadable option instead of failing. */
  listOf(ids: readonly string[]): Promise<Records<Unbound<DashFieldOption>>> {
    return collectLookups(ids.map((id) => this.byId.load(id)));
  }

  /**
   * Returns the options from the top level down to this one. A search result does not include its
   * ancestors.
   */
  branchOf(option: Unbound<DashFieldOption>): Promise<Branch> {
    const branch = this.branches.get(option.optionId) ?? this.readBranch(option);
    this.branches.set(option.optionId, branch);
    return branch;
  }

  /** Reads one level of the tree, and caches each option and its ancestors. */
  async page(
    { fieldId, parentId, text }: Level,
    window: Window,
  ): Promise<Found<Unbound<DashFieldOption>>> {
    const criteria = [equals('FIELD_ID', fieldId)];
    if (parentId !== undefined)
      criteria.push(parentId === null ? isEmpty('PARENT_ID') : equals('PARENT_ID', parentId));
    if (text) criteria.push(contains('VALUE', text));
    const level = await this.matching(and(...criteria), window);

    const above = parentId === null ? [] : parentId && (await this.branches.get(parentId));
    for (const option of level.items) {
      const { optionId, value } = option;
      this.byId.prime(optionId, option);
      if (above) this.branches.set(optionId, Promise.resolve([...above, { optionId, value }]));
    }
    return level;
  }

  async count(level: Level): Promise<number> {
    return (await this.page(level, { offset: 0, limit: 0 })).total;
  }

  create(json: NewOption): Promise<Unbound<DashFieldOption>> {
    return this.http.post('/field-options', optionReply, { json });
  }

  /** Returns, for each option in turn, what was created or Dash's reason for refusing it. */
  async createBatch(options: NewOption[]): Promise<(Unbound<DashFieldOption> | string)[]> {
    const json = { items: numbered(options) };
    return outcomesOf(
      options,
      await this.http.post('/field-option-batches', batchWire(optionReply), { json }),
    );
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/field-options/{id}', { params: { id } });
  }

  private async readBranch({
    fieldId,
    optionId,
    value,
  }: Unbound<DashFieldOption>): Promise<Branch> {
    const isFlat = (await this.fields.named(fieldId))?.isHierarchical === false;
    const ancestors = isFlat ? [] : (await this.find(optionId))?.ancestors;
    return [...(ancestors ?? []), { optionId, value }];
  }

  private matching(criterion: Criterion, window: Window): Promise<Found<Unbound<DashFieldOption>>> {
    return this.search('/field-option-searches', optionWire, { criterion, sorts }, window);
  }

  private async load(ids: readonly string[]): Promise<(Unbound<DashFieldOption> | null | Error)[]> {
    try {
      const options = await allOf((window) => this.matching(isIn('ID', ids), window));
      const byId = new Map(requireAll(options).map((option) => [option.optionId, option]));
      return ids.map((id) => byId.get(id) ?? null);
    } catch (error) {
      // Searching by id is not documented, and one bad record must not spoil the others.
      if (!isUnusable(error)) throw error;
      return eachOrError(ids.map((id) => this.find(id)));
    }
  }
}

import DataLoader from 'dataloader';
import { z } from 'zod';
import {
  type Context,
  Cursors,
  type Edge,
  type PageInfo,
  PageWindow,
} from '../../../platform/graph/index.js';
import type { Group } from '../../../platform/index/containers.js';
import type { Item, ItemType } from '../../../platform/index/items.js';
import { keptTo, type Selection } from '../../../platform/index/list-filter.js';
import type { Position, SortColumn } from '../../../platform/index/list-query.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import type { ListArgs, OrderField } from './list-args.js';
import {
  grantedOf,
  type ListFilter,
  type ResolvedFilter,
  resolveFilter,
} from './resolve-filter.js';

export interface ListRequest extends ListArgs {
  filter?: ListFilter | null;
}

/** What a nested list is drawn from. */
export interface Parent {
  projectIds: readonly string[];
  sources: readonly string[];
}

const columns: Record<OrderField, SortColumn> = {
  NAME: 'name_key',
  CREATED_AT: 'created_at',
  UPDATED_AT: 'updated_at',
  SIZE: 'size',
};
const byName = z.tuple([z.string().regex(/^[^\0]*$/), z.string().regex(/^[\w-]+$/)]);
const byNumber = z.tuple([z.int().nullable(), z.string().regex(/^[\w-]+$/)]);

/** One set of arguments, shared by every list in a request that has them, so that they load together. */
class Batch {
  readonly pages: DataLoader<Group, Position[]>;
  readonly counts: DataLoader<Group, number>;
  readonly window: PageWindow<Position>;
  readonly selection: Selection;

  constructor(
    context: Context,
    type: ItemType,
    args: ListRequest,
    readonly filter: ResolvedFilter,
    within: string[][],
  ) {
    const column = columns[args.orderBy?.field ?? 'NAME'];
    const isDescending = args.orderBy?.direction === 'DESC';
    const given = Object.entries(args.filter ?? {}).filter(([, value]) => value !== null);
    const position = column === 'name_key' ? byName : byNumber;
    const cursors = new Cursors<Position>([type, column, isDescending, given], position);
    this.window = new PageWindow(args, cursors);
    this.selection = { type, filter: filter.rows, within };
    const { limit, from, isBackward } = this.window;

    const { reader, scans } = context.platform;
    const isFiltered = given.length > 0;
    const spec = { ...this.selection, column, isDescending, isBackward, isFiltered };
    const options = { cache: false };
    const inTurn = <T>(read: () => Promise<T>): Promise<T> =>
      isFiltered ? scans.run(context.caller.id, context.request.signal, read) : read();
    this.pages = new DataLoader(
      (groups) => inTurn(() => reader.pages(spec, groups, limit, from)),
      options,
    );
    this.counts = new DataLoader((groups) => inTurn(() => reader.counts(spec, groups)), options);
  }
}

/** A page of one list. Nothing is read until a field asks for it. */
export class ItemList {
  private positions?: Promise<Position[]>;

  private constructor(
    private readonly context: Context,
    private readonly batch: Batch,
    private readonly group: Group,
    private readonly parent?: Parent,
  ) {}

  static async open(
    context: Context,
    type: ItemType,
    args: ListRequest,
    parent?: Parent,
  ): Promise<ItemList> {
    const batch = await context.once(JSON.stringify([type, args, !parent]), async () => {
      const filter = await resolveFilter(context, type, args.filter ?? {});
      // A root list has no parent, so the filter's first set of projects serves as its group.
      return new Batch(context, type, args, filter, filter.projectSets.slice(parent ? 0 : 1));
    });
    const { grant, projectSets } = batch.filter;
    let group: Group | undefined = parent
      ? grantedOf(grant, type, parent.projectIds)
      : projectSets[0];
    if (!grant) group ??= 'all';
    else if (type === 'File') group ??= await context.platform.reader.containersOf(grant);
    else group ??= grantedOf(grant, type, grant.projectIds);
    return new ItemList(context, batch, group, parent);
  }

  async nodes(): Promise<Item[]> {
    return this.context.catalog.page((await this.page()).map(([, id]) => id));
  }

  async edges(): Promise<Edge<Item>[]> {
    const positions = new Map((await this.page()).map((position) => [position[1], position]));
    return (await this.nodes()).flatMap((node) => {
      const position = positions.get(node.id);
      return position ? { node, cursor: this.batch.window.cursors.write(position) } : [];
    });
  }

  async pageInfo(): Promise<PageInfo> {
    const { window } = this.batch;
    const [page, withNext] = [await this.page(), await this.pageAndNext()];
    const [start, end] = [page.at(0), page.at(-1)];
    return {
      ...window.neighbours(withNext),
      startCursor: start && window.cursors.write(start),
      endCursor: end && window.cursors.write(end),
    };
  }

  totalCount(): Promise<number> {
    return this.batch.counts.load(this.group);
  }

  /** Everything that the whole list holds, under the caller's grant. */
  get selection(): Selection {
    return keptTo(this.batch.selection, this.group);
  }

  sources(): SourceStatus[] {
    return this.batch.filter.sources.filter(
      ({ name }) => this.parent?.sources.includes(name) ?? true,
    );
  }

  private async page(): Promise<Position[]> {
    return this.batch.window.cut(await this.pageAndNext());
  }

  private pageAndNext(): Promise<Position[]> {
    return (this.positions ??= this.batch.pages.load(this.group));
  }
}

// Relay-style connections: their GraphQL types, and the functions that fill their pages.
import { ArgsType, type ClassType, Directive, Field, Int, ObjectType } from 'type-graphql';
import { z } from 'zod';
import { ApiError } from '../errors/errors.js';
import { Cursors, DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, pageSizeOf } from './cursors.js';

@ObjectType({ description: 'Where a page stands in its list.' })
@Directive('@shareable')
export class PageInfo {
  @Field(() => Boolean, { description: 'Whether anything follows this page.' })
  hasNextPage!: boolean;

  @Field(() => Boolean, { description: 'Whether this page follows another.' })
  hasPreviousPage!: boolean;

  @Field(() => String, {
    nullable: true,
    description: 'The cursor of its first item, which `before` takes.',
  })
  startCursor?: string;

  @Field(() => String, { nullable: true, description: 'Pass it as `after` for the next page.' })
  endCursor?: string;
}

@ArgsType()
export class PageArgs {
  @Field(() => Int, {
    nullable: true,
    defaultValue: DEFAULT_PAGE_SIZE,
    description: `How many to return, from 0 to ${MAX_PAGE_SIZE}.`,
  })
  first?: number | null;

  @Field(() => String, { nullable: true, description: 'The `endCursor` of the page before.' })
  after?: string | null;
}

@ArgsType()
export class TwoWayPageArgs extends PageArgs {
  @Field(() => Int, {
    nullable: true,
    description: `How many to return from the end instead, from 0 to ${MAX_PAGE_SIZE}. The order stays the same.`,
  })
  last?: number | null;

  @Field(() => String, { nullable: true, description: 'The `startCursor` of the page after.' })
  before?: string | null;
}

/** The part of a list that a caller asks for: `size` items beyond `from`, in one direction. */
export class PageWindow<Position> {
  readonly size: number;
  readonly from?: Position;
  readonly isBackward: boolean;

  constructor(
    { first, after, last, before }: TwoWayPageArgs,
    readonly cursors: Cursors<Position>,
  ) {
    this.isBackward = last != null || before != null;
    // A `first` that was left out arrives as its default.
    if (this.isBackward && (after != null || pageSizeOf(first) !== DEFAULT_PAGE_SIZE)) {
      const message =
        'Page forward with "first" and "after", or backward with "last" and "before", but not both.';
      throw new ApiError('BAD_USER_INPUT', message);
    }
    this.size = this.isBackward ? pageSizeOf(last, 'last') : pageSizeOf(first);
    this.from = this.isBackward ? cursors.read(before, 'before') : cursors.read(after);
  }

  /** How many to read: one more than the page holds, to tell whether the list goes on. */
  get limit(): number {
    return this.size + 1;
  }

  /** Takes the page, in the list's order, out of what was read in the order of the walk. */
  cut<T>(read: readonly T[]): T[] {
    const page = read.slice(0, this.size);
    return this.isBackward ? page.reverse() : page;
  }

  neighbours(read: readonly unknown[]): Pick<PageInfo, 'hasNextPage' | 'hasPreviousPage'> {
    const [hasMore, hasCursor] = [read.length > this.size, this.from !== undefined];
    return this.isBackward
      ? { hasNextPage: hasCursor, hasPreviousPage: hasMore }
      : { hasNextPage: hasMore, hasPreviousPage: hasCursor };
  }

  pageOf<T>(read: readonly { record: T; position: Position }[], totalCount: number): Page<T> {
    const edges = this.cut(read).map(({ record, position }) => ({
      node: record,
      cursor: this.cursors.write(position),
    }));
    return pageWith(edges, { ...this.neighbours(read), totalCount });
  }
}

export interface Edge<T> {
  cursor: string;
  node: T;
}

export interface Page<T> {
  edges: Edge<T>[];
  nodes: T[];
  pageInfo: PageInfo;
  totalCount: number;
}

export function edgeOf<T>(name: string, node: () => ClassType): ClassType<Edge<T>> {
  @ObjectType(`${name}Edge`, { description: `One ${name} and its place in a list.` })
  class NamedEdge {
    @Field(() => String, { description: 'Pass it as `after` to go on from here.' })
    cursor!: string;

    @Field(node, { description: 'The item.' })
    node!: T;
  }
  return NamedEdge;
}

/** Makes the types `<name>Connection` and `<name>Edge`. Resolvers fill them with `pageOf` or its kin. */
export function connectionOf<T extends object>(
  name: string,
  node: () => ClassType<T>,
): ClassType<Page<T>> {
  const NamedEdge = edgeOf<T>(name, node);

  @ObjectType(`${name}Connection`, { description: `One page of ${name} items.` })
  class NamedConnection {
    @Field(() => [NamedEdge], { description: 'The items, each with its cursor.' })
    edges!: Edge<T>[];

    @Field(() => [node()], { description: 'The items alone.' })
    nodes!: T[];

    @Field(() => PageInfo, { description: 'Where this page stands in the list.' })
    pageInfo!: PageInfo;

    @Field(() => Int, { description: 'How many items the whole list has.' })
    totalCount!: number;
  }
  return NamedConnection;
}

/** Builds a page from its edges, for a list that makes cursors of its own. */
export function pageWith<T>(
  edges: Edge<T>[],
  {
    totalCount,
    ...neighbours
  }: Pick<PageInfo, 'hasNextPage' | 'hasPreviousPage'> & { totalCount: number },
): Page<T> {
  const pageInfo = {
    ...neighbours,
    startCursor: edges[0]?.cursor,
    endCursor: edges.at(-1)?.cursor,
  };
  return { edges, nodes: edges.map(({ node }) => node), pageInfo, totalCount };
}

/**
 * Pages a list that a vendor serves by offset. `list` is any JSON value that tells this list from
 * others, such as its name and filter: a cursor is refused anywhere else.
 */
export async function offsetPage<T>(
  list: unknown,
  args: TwoWayPageArgs,
  fetch: (window: { offset: number; limit: number }) => Promise<{ items: T[]; total: number }>,
): Promise<Page<T>> {
  const cursors = new Cursors(list, z.int().min(1));
  const { size, from, isBackward } = new PageWindow(args, cursors);
  let [offset, limit] = [from ?? 0, size];
  if (isBackward) {
    const end = from ? from - 1 : (await fetch({ offset: 0, limit: 0 })).total;
    limit = Math.min(size, end);
    offset = end - limit;
  }
  const { items, total } = await fetch({ offset, limit });
  const edges = items.map((node, index) => ({ node, cursor: cursors.write(offset + index + 1) }));
  const hasNextPage = offset + limit < total;
  return pageWith(edges, { hasNextPage, hasPreviousPage: offset > 0, totalCount: total });
}

/** Pages a list that is already in memory. */
export function pageOf<T>(
  list: unknown,
  args: TwoWayPageArgs,
  all: readonly T[],
): Promise<Page<T>> {
  return offsetPage(list, args, async ({ offset, limit }) => ({
    items: all.slice(offset, offset + limit),
    total: all.length,
  }));
}

// Relay-style connections: their GraphQL types, and the functions that fill their pages.
import { ArgsType, type ClassType, Directive, Field, Int, ObjectType } from 'type-graphql';
import { z } from 'zod';
import { Cursors, DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, pageSizeOf } from './cursors.js';

@ObjectType({ description: 'Where a page stands in its list.' })
@Directive('@shareable')
export class PageInfo {
  @Field(() => Boolean, { description: 'Whether anything follows this page.' })
  hasNextPage!: boolean;

  @Field(() => Boolean, { description: 'Whether this page follows another.' })
  hasPreviousPage!: boolean;

  @Field(() => String, { nullable: true, description: 'The cursor of its first item.' })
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
  @ObjectType(`${name}Edge`, { description: `A ${name} and its place in a list.` })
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
  { first, after }: PageArgs,
  fetch: (window: { offset: number; limit: number }) => Promise<{ items: T[]; total: number }>,
): Promise<Page<T>> {
  const cursors = new Cursors(list, z.int().min(1));
  const [offset, limit] = [cursors.read(after) ?? 0, pageSizeOf(first)];
  const { items, total } = await fetch({ offset, limit });
  const edges = items.map((node, index) => ({ node, cursor: cursors.write(offset + index + 1) }));
  const hasNextPage = offset + limit < total;
  return pageWith(edges, { hasNextPage, hasPreviousPage: offset > 0, totalCount: total });
}

/** Pages a list that is already in memory. */
export function pageOf<T>(list: unknown, args: PageArgs, all: readonly T[]): Promise<Page<T>> {
  return offsetPage(list, args, async ({ offset, limit }) => ({
    items: all.slice(offset, offset + limit),
    total: all.length,
  }));
}

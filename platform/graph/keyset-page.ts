import { z } from 'zod';
import type { KeysetSlice, KeysetWindow } from '../db/keyset.js';
import { type Page, type PageArgs, pageWith } from './connections.js';
import { Cursors, pageSizeOf } from './cursors.js';

const position = z.tuple([z.int(), z.string().regex(/^[\w-]+$/)]);

/**
 * Pages a list that is stored in order of time. `list` is any JSON value that tells this list from
 * others, such as its name and filter: a cursor is refused anywhere else.
 */
export async function keysetPage<T>(
  list: unknown,
  { first, after }: PageArgs,
  fetch: (window: KeysetWindow) => Promise<KeysetSlice<T>>,
): Promise<Page<T>> {
  const cursors = new Cursors(list, position);
  const [size, from] = [pageSizeOf(first), cursors.read(after)];
  const { entries, total } = await fetch({ after: from, limit: size + 1 });
  const edges = entries.slice(0, size).map((entry) => ({
    node: entry.record,
    cursor: cursors.write(entry.position),
  }));
  return pageWith(edges, {
    hasNextPage: entries.length > size,
    hasPreviousPage: from !== undefined,
    totalCount: total,
  });
}

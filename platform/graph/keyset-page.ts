import { z } from 'zod';
import type { KeysetSlice, KeysetWindow } from '../db/keyset.js';
import { type Page, PageWindow, type TwoWayPageArgs } from './connections.js';
import { Cursors } from './cursors.js';

const position = z.tuple([z.int(), z.string().regex(/^[\w-]+$/)]);

/**
 * Pages a list that is stored in order of time. `list` is any JSON value that tells this list from
 * others, such as its name and filter: a cursor is refused anywhere else.
 */
export async function keysetPage<T>(
  list: unknown,
  args: TwoWayPageArgs,
  fetch: (window: KeysetWindow) => Promise<KeysetSlice<T>>,
): Promise<Page<T>> {
  const window = new PageWindow(args, new Cursors(list, position));
  const { from, limit, isBackward } = window;
  const { entries, total } = await fetch({ after: from, limit, isBackward });
  return window.pageOf(entries, total);
}

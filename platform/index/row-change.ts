import type { ItemRow } from './entries.js';
import type { CommentRecord } from './items.js';
import type { Postings } from './postings.js';

/** One row that is added, replaced or removed. */
export interface RowChange {
  before?: ItemRow;
  /** This is `before` itself where only the postings change. */
  after?: ItemRow;
  /** These are left out where they stay the same. */
  postings?: Postings;
  comments?: CommentRecord[];
  seq: number;
}

// Bounds what is indexed of an issue, since its texts are whatever the vendor's users typed.
import { unique } from '../values/collections.js';
import { clip } from './folding.js';

const MAX_TEXT_LENGTH = 65_536;
/** A term must fit in an entry of a PostgreSQL index, at up to four bytes a character. */
const MAX_TERM_LENGTH = 500;

/** Returns a title, a description or a comment, with an ellipsis if it had to be cut. */
export function boundedText(text: string): string {
  const start = clip(text, MAX_TEXT_LENGTH);
  return start === text ? text : `${start}…`;
}

/** Returns labels, names or ids in the form that both databases store and compare alike. */
export function distinctTerms(values: readonly string[] | null | undefined): string[] {
  const storable = (value: string): string => value.replace(/[\0\p{Cs}]/gu, '\ufffd');
  return unique((values ?? []).map((value) => clip(storable(value), MAX_TERM_LENGTH)));
}

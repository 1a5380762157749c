// The fast path. It reads facets for as long as they are triangles in lower case, and
// stops before any other, which is left to the general reader.
import { batch, BATCH_POINTS } from '../../geometry/point-welder.js';
import type { Scanner } from '../../io/scanner.js';

/** A keyword, with the byte after it, fits in this. */
const KEYWORD_ROOM = 16;

/** Four to twelve bytes, which are compared as three words that may overlap. */
class Keyword {
  private readonly middle: number;
  private readonly last: number;
  private readonly words: Int32Array;

  constructor(text: string) {
    const bytes = Buffer.from(text);
    this.last = bytes.length - 4;
    this.middle = this.last >> 1;
    this.words = Int32Array.from([0, this.middle, this.last], (at) => bytes.readInt32LE(at));
  }

  /** Where it ends, if it is the next word or words; otherwise `safe`. */
  after(view: DataView, start: number, safe: number): number {
    let at = start;
    while (at < safe && view.getUint8(at) <= 32) at++;
    const { words, middle, last } = this;
    const isHere =
      at < safe &&
      view.getInt32(at, true) === words[0] &&
      view.getInt32(at + middle, true) === words[1] &&
      view.getInt32(at + last, true) === words[2] &&
      view.getUint8(at + last + 4) <= 32;
    return isHere ? at + last + 4 : safe;
  }
}

const [FACET, LOOP, VERTEX, END_LOOP, END_FACET] = [
  'facet normal',
  'outer loop',
  'vertex',
  'endloop',
  'endfacet',
].map((text) => new Keyword(text));

/** Puts corners into the welder's batch, from its point `first` on. Returns how many facets they are. */
export function readPlainFacets(scanner: Scanner, first: number): number {
  const { view } = scanner;
  const safe = scanner.end - KEYWORD_ROOM;
  let facet = scanner.position;
  let point = first;
  plain: for (; point + 3 <= BATCH_POINTS; point += 3) {
    let at = LOOP.after(view, skipNormal(view, FACET.after(view, facet, safe), safe), safe);
    for (let corner = point; corner < point + 3; corner++) {
      if ((scanner.position = VERTEX.after(view, at, safe)) >= safe) break plain;
      if (scanner.fields(batch, corner * 3, 3) < 3) break plain;
      at = scanner.position;
    }
    if ((at = END_FACET.after(view, END_LOOP.after(view, at, safe), safe)) >= safe) break;
    facet = at;
  }
  scanner.position = facet;
  return (point - first) / 3;
}

/** Passes four bytes at a time while none is a control code or an `o`, as in `outer`. */
function skipNormal(view: DataView, start: number, safe: number): number {
  let at = start;
  for (; at < safe; at += 4) {
    const word = view.getInt32(at, true);
    const others = (word | 0x20202020) ^ 0x6f6f6f6f;
    // Taking n from a byte below n borrows its top bit.
    if ((((word - 0x20202020) & ~word) | ((others - 0x01010101) & ~others)) & 0x80808080) break;
  }
  while (at < safe && view.getUint8(at) >= 32 && (view.getUint8(at) | 32) !== 111) at++;
  return at;
}

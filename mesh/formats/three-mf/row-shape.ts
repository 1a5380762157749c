import { appendDigits, countDigits } from '../../io/digits.js';
import { POWERS_OF_TEN, type Scanner } from '../../io/scanner.js';
import { asBuffer } from '../../io/text.js';

/** Stands in place of a column for a value that is stepped over, such as a slicer's paint. */
const OTHER = -1;
const LONGEST_SAMPLE = 1024;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;

/**
 * How a file spells one kind of element, such as `<vertex x="…" y="…" z="…"/>`. A writer spells a
 * million of them alike, so the text between the values is just compared, four bytes at a time.
 */
export class RowShape {
  /** For each stretch of text: its length, the column that follows, then each word and its mask. */
  private readonly steps: Int32Array;
  private readonly quote: number;

  private constructor(texts: string[], columns: number[]) {
    this.quote = texts[0].charCodeAt(texts[0].length - 1);
    const steps = texts.flatMap((text, i) => {
      const size = Math.ceil(text.length / 4) * 4;
      const [words, masks] = [text, '\xff'.repeat(text.length)].map((it) =>
        Buffer.from(it.padEnd(size, '\0'), 'latin1'),
      );
      const pairs = Array.from({ length: size / 4 }, (_, k) => [
        words.readInt32LE(k * 4),
        masks.readInt32LE(k * 4),
      ]);
      return [text.length, columns[i] ?? OTHER, ...pairs.flat()];
    });
    this.steps = Int32Array.from(steps);
  }

  /** The shape of the element at the scanner, if it is a plain one of that name with no content. */
  static learn(
    { bytes, position }: Scanner,
    name: string,
    columns: string[],
  ): RowShape | undefined {
    const sample = asBuffer(bytes).toString('latin1', position, position + LONGEST_SAMPLE);
    const found =
      /^<((?:[\w.-]+:)?(\w+))(?:\s+[\w.:-]+\s*=\s*(["'])[^"'<&]*\3)+\s*(?:\/>|>\s*<\/\1>)/.exec(
        sample,
      );
    if (found?.[2] !== name || found[0].includes(found[3] === '"' ? "'" : '"')) return undefined;
    const mark = found[3];
    const texts = found[0].split(mark).filter((_, i) => i % 2 === 0);
    return new RowShape(
      texts.map((text, i) => (i > 0 ? mark : '') + text + (i < texts.length - 1 ? mark : '')),
      texts.slice(0, -1).map((text) => columns.indexOf(/([\w.:-]+)\s*=\s*$/.exec(text)?.[1] ?? '')),
    );
  }

  /** Reads the element at `start` into `row`, and returns where it ends: 0 if it is another shape. */
  read(scanner: Scanner, view: DataView, start: number, row: Float64Array): number {
    const { steps, quote } = this;
    const { bytes, end } = scanner;
    let at = start;
    for (let step = 0; ;) {
      const next = at + steps[step];
      const column = steps[step + 1];
      // With this much to spare, no short number can run off the end.
      if (next + 24 > end) return 0;
      for (step += 2; at < next; at += 4, step += 2) {
        if ((view.getInt32(at, true) & steps[step + 1]) !== steps[step]) return 0;
      }
      at = next;
      if (step === steps.length) return at;
      if (column === OTHER) {
        while (at < end && bytes[at] !== quote) at++;
        continue;
      }

      const negative = bytes[at] === MINUS;
      const first = negative ? ++at : at;
      let word = view.getInt32(at, true);
      let count = countDigits(word);
      let whole = appendDigits(0, word, count);
      if (count === 4) {
        word = view.getInt32((at += 4), true);
        count = countDigits(word);
        whole = appendDigits(whole, word, count);
      }
      let digit = bytes[(at += count)] - ZERO;
      let value = whole;
      if (digit === DOT - ZERO) {
        const point = at;
        let fraction = 0;
        while ((digit = bytes[++at] - ZERO) >>> 0 < 10 && at - point < 10)
          fraction = (fraction * 10 + digit) | 0;
        const power = POWERS_OF_TEN[at - point - 1];
        value = (whole * power + fraction) / power;
      }
      if (digit === quote - ZERO && at - first <= 16 && bytes[first] >= ZERO) {
        row[column] = negative ? -value : value;
      } else {
        scanner.position = next;
        row[column] = scanner.number();
        if ((at = scanner.position) === next) return 0;
      }
    }
  }
}

import { ByteWriter } from '../../io/byte-writer.js';

/** JSON on its way out. A property that is undefined is left out. */
export type JsonObject = Record<string, unknown>;

/** Objects become text this many at a time, so that the collector need not keep them. */
const AT_A_TIME = 128;

/** A list in a glTF file that may be very long. Its items come as objects, or as text at once. */
export class JsonList {
  length = 0;
  /** Each item ends in a comma. */
  private readonly text = new ByteWriter();
  /** Objects that are not text yet, and where in the text they belong. */
  private readonly waiting: { at: number; items: JsonObject[] }[] = [];

  reserve(bytes: number): void {
    this.text.open(bytes);
  }

  /** Returns its index. It may still be changed. */
  add(json: JsonObject): number {
    const at = this.text.length;
    const last = this.waiting.at(-1);
    if (last?.at === at) last.items.push(json);
    else this.waiting.push({ at, items: [json] });
    return this.length++;
  }

  /** Like `add`, for a list whose items are never changed. */
  addFinished(json: JsonObject): number {
    const last = this.waiting.at(-1);
    if (last?.at === this.text.length && last.items.length === AT_A_TIME) {
      this.text.bytes(textOf(last.items));
      this.waiting.pop();
    }
    return this.add(json);
  }

  /** Counts an item, which the caller writes here with a comma after it. */
  addText(): ByteWriter {
    this.length++;
    return this.text;
  }

  /** What goes between the list's brackets, if it has items. */
  pieces(): Uint8Array[] {
    const text = this.text.finish();
    let from = 0;
    const pieces = this.waiting
      .flatMap(({ at, items }) => [text.subarray(from, (from = at)), textOf(items)])
      .concat(text.subarray(from))
      .filter(({ length }) => length > 0);
    return pieces.map((piece, i) => (i < pieces.length - 1 ? piece : piece.subarray(0, -1)));
  }
}

function textOf(items: JsonObject[]): Uint8Array {
  const list = Buffer.from(JSON.stringify(items));
  return list.fill(',', list.length - 1).subarray(1);
}

import type { ByteWriter } from '../../io/byte-writer.js';

/** JSON on its way out. A property that is undefined is left out. */
export type JsonObject = Record<string, unknown>;

/** Items that are never objects, but are written straight into the file. */
export interface ItemSource {
  /** The most bytes that `put` writes or spoils. */
  roomFor(first: number, end: number): number;
  /** Writes those from `first` up to `end`, each with a comma after it. Returns where they end. */
  put(text: DataView, start: number, first: number, end: number): number;
}

interface Span {
  source: ItemSource;
  first: number;
  end: number;
}

/** Objects become text this many at a time, so that the collector need not keep them. */
const AT_A_TIME = 128;

/** A list in a glTF file that may be very long. */
export class JsonList {
  length = 0;
  private readonly parts: (Uint8Array | JsonObject[] | Span)[] = [];
  private spanRoom = 0;

  /** Returns its index. It may still be changed. */
  add(json: JsonObject): number {
    const last = this.parts.at(-1);
    if (Array.isArray(last)) last.push(json);
    else this.parts.push([json]);
    return this.length++;
  }

  /** Like `add`, for a list whose items are never changed. */
  addFinished(json: JsonObject): number {
    const last = this.parts.at(-1);
    if (Array.isArray(last) && last.length === AT_A_TIME)
      this.parts[this.parts.length - 1] = textOf(last);
    return this.add(json);
  }

  /** Adds the source's items from `first` up to `end`, and returns the index of the first. */
  addFrom(source: ItemSource, first: number, end: number): number {
    const last = this.parts.at(-1);
    if (last && 'source' in last && last.source === source && last.end === first) last.end = end;
    else this.parts.push({ source, first, end });
    this.spanRoom += source.roomFor(first, end);
    const index = this.length;
    this.length += end - first;
    return index;
  }

  /** Turns the objects into text, and returns the most bytes that `write` needs. */
  finish(): number {
    let room = this.spanRoom;
    this.parts.forEach((part, i) => {
      const done = (this.parts[i] = Array.isArray(part) ? textOf(part) : part);
      if (done instanceof Uint8Array) room += done.length;
    });
    return room;
  }

  /** Each item ends in a comma. */
  write(out: ByteWriter): void {
    const text = out.open(this.finish());
    for (const part of this.parts) {
      if (part instanceof Uint8Array) out.bytes(part);
      else if ('source' in part)
        out.length = part.source.put(text, out.length, part.first, part.end);
    }
  }
}

function textOf(items: JsonObject[]): Uint8Array {
  const list = Buffer.from(JSON.stringify(items));
  return list.fill(',', list.length - 1).subarray(1);
}

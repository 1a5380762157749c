// Finds the chunks of a LAZ file. Their sizes are packed by LASzip's integer coder, which laz-perf
// does not export. The coder is Amir Said's adaptive arithmetic coder, with LASzip's constants.
import { malformed, type MeshError } from '../../errors.js';
import type { Pieces } from '../../io/files.js';
import { asBuffer } from '../../io/text.js';
import type { Header } from './header.js';

/** In place of the points in a chunk, this says that the table gives each its own number. */
const VARYING = 0xffffffff;
/** Even points that are all alike do not pack more tightly than this. */
const MAX_POINTS_PER_BYTE = 4096;
const MAX_CHUNKS = 1 << 21;
const MAX_ENTRY_BYTES = 12;

export interface Chunk {
  at: number;
  length: number;
  pointCount: number;
}

/** Returns the chunks that hold the header's count of points. */
export function readChunks(file: Pieces, header: Header, pointsPerChunk: number): Chunk[] {
  const fault = (message: string): MeshError => malformed('LAZ', 'chunk table', message);
  const offsetAt = (at: number): number =>
    at + 8 > file.size ? file.size : Number(asBuffer(file.read(at, 8)).readBigInt64LE());
  let at = header.pointsAt + 8;
  // A writer that cannot seek puts the table's offset at the end of the file.
  const stated = offsetAt(header.pointsAt);
  const tableAt = stated === -1 ? offsetAt(file.size - 8) : stated;
  if (tableAt < at || tableAt + 8 > file.size)
    throw fault(`it should be at byte ${tableAt}, but the file has ${file.size}; is it cut short?`);
  const count = asBuffer(file.read(tableAt, 8)).readUInt32LE(4);
  // A chunk starts with one plain record, though the last may be empty.
  if (count > Math.min((tableAt - at) / header.recordLength + 1, MAX_CHUNKS))
    throw fault(`it declares ${count} chunks in ${tableAt - at} bytes`);

  const decoder = new IntegerDecoder(file.read(tableAt + 8, count * MAX_ENTRY_BYTES + 8));
  const chunks: Chunk[] = [];
  let [left, points, length] = [
    header.pointCount,
    pointsPerChunk === VARYING ? 0 : pointsPerChunk,
    0,
  ];
  for (let i = 1; i <= count && left > 0; i++, at += length) {
    if (pointsPerChunk === VARYING) points = decoder.next(points, 0);
    length = decoder.next(length, 1);
    const pointCount = Math.min(points, left);
    if (at + length > tableAt) throw fault(`chunk ${i} runs past the end of the points`);
    if (pointCount === 0) continue;
    if (length < header.recordLength || pointCount > length * MAX_POINTS_PER_BYTE)
      throw fault(`chunk ${i} cannot hold ${pointCount} points in ${length} bytes`);
    chunks.push({ at, length, pointCount });
    left -= pointCount;
  }
  if (left === 0) return chunks;
  const { pointCount } = header;
  throw fault(`it holds ${pointCount - left} points, but the header declares ${pointCount}`);
}

/** A model divides the range from 0 to 2 ** `bits` among its symbols, by how often each has come. */
interface Model {
  readonly bits: number;
  readonly starts: number[];
  count(symbol: number): void;
}

class SymbolModel implements Model {
  readonly bits = 15;
  starts: number[] = [];
  private counts: number[];
  private cycle: number;
  private due: number;

  constructor(size: number) {
    this.counts = new Array<number>(size).fill(1);
    this.cycle = this.due = (size + 6) >> 1;
    this.divide();
  }

  count(symbol: number): void {
    this.counts[symbol]++;
    if (--this.due > 0) return;
    if (this.total() > 2 ** this.bits) this.counts = this.counts.map((it) => (it + 1) >> 1);
    this.divide();
    this.cycle = this.due = Math.min((5 * this.cycle) >> 2, (this.counts.length + 6) << 3);
  }

  private total(): number {
    return this.counts.reduce((sum, it) => sum + it);
  }

  private divide(): void {
    const scale = Math.floor(2 ** 31 / this.total());
    let sum = 0;
    this.starts = this.counts.map((it) => (scale * ((sum += it) - it)) >>> (31 - this.bits));
  }
}

class BitModel implements Model {
  readonly bits = 13;
  readonly starts = [0, 1 << 12];
  private zeros = 1;
  private total = 2;
  private cycle = 4;
  private due = 4;

  count(bit: number): void {
    if (bit === 0) this.zeros++;
    if (--this.due > 0) return;
    if ((this.total += this.cycle) > 2 ** this.bits) {
      this.zeros = (this.zeros + 1) >> 1;
      this.total = Math.max((this.total + 1) >> 1, this.zeros + 1);
    }
    this.starts[1] = (this.zeros * Math.floor(2 ** 31 / this.total)) >>> (31 - this.bits);
    this.cycle = this.due = Math.min((5 * this.cycle) >> 2, 64);
  }
}

/** Decodes 32-bit numbers, each stored as its difference from the last one of its context. */
class IntegerDecoder {
  private value = 0;
  private length = 2 ** 32 - 1;
  private position = 0;
  /** A difference is stored as its number of bits, then its top eight bits, then the rest. */
  private readonly widths = [new SymbolModel(33), new SymbolModel(33)];
  private readonly tops = Array.from({ length: 32 }, (_, width): Model =>
    width === 0 ? new BitModel() : new SymbolModel(1 << Math.min(width, 8)),
  );

  constructor(private readonly bytes: Uint8Array) {
    for (let i = 0; i < 4; i++) this.shift();
  }

  next(last: number, context: 0 | 1): number {
    const width = this.symbol(this.widths[context]);
    if (width === 32) return (last + 2 ** 31) >>> 0;
    let code = this.symbol(this.tops[width]);
    if (width > 8) code = code * 2 ** (width - 8) + this.plainBits(width - 8);
    if (width > 0) code += code >= 2 ** (width - 1) ? 1 : 1 - 2 ** width;
    return (last + code) >>> 0;
  }

  private symbol(model: Model): number {
    const { starts, bits } = model;
    const step = this.length >>> bits;
    const symbol = starts.findLastIndex((start) => start * step <= this.value);
    const end = symbol + 1 < starts.length ? starts[symbol + 1] * step : this.length;
    this.narrow(starts[symbol] * step, end);
    model.count(symbol);
    return symbol;
  }

  private plainBits(count: number): number {
    if (count > 19) return this.plainBits(16) + this.plainBits(count - 16) * 2 ** 16;
    const step = this.length >>> count;
    const bits = Math.floor(this.value / step);
    this.narrow(bits * step, (bits + 1) * step);
    return bits;
  }

  private narrow(start: number, end: number): void {
    this.value -= start;
    for (this.length = end - start; this.length < 2 ** 24; this.length *= 256) this.shift();
  }

  private shift(): void {
    this.value = ((this.value << 8) | this.bytes[this.position++]) >>> 0;
  }
}

// Reads text with a point on each line: XYZ, and PTS, which puts a count before each scan's points.
import { malformed, type MeshError, quote } from '../../errors.js';
import { READ_AHEAD, readDecimal } from '../../io/digits.js';
import type { Pieces } from '../../io/files.js';
import { isBlank, Scanner } from '../../io/scanner.js';
import { asBuffer, decodeText, textPieces } from '../../io/text.js';
import { BATCH_POINTS, type PointCollector } from '../../operations/point-collector.js';
import type { ReadContext, Tones } from '../format.js';
import { findLayout, isComment, type Layout, numberOf, splitLine } from './layout.js';

const [LF, CR, COMMA] = [10, 13, 44];
const SAMPLE_BYTES = 1 << 16;
const SAMPLE_LINES = 300;
const MAX_LINE_BYTES = 1 << 16;
const PTS_INTENSITIES: [number, number] = [-2048, 2047];

export function readXyz(file: Pieces, points: PointCollector, context: ReadContext): Tones {
  let rows: Rows | undefined;
  let rest: Uint8Array = new Uint8Array();
  for (const { bytes, share } of textPieces(file)) {
    const text = Buffer.concat([rest, bytes]);
    // A last CR may be half of a line end, so it waits for the next piece.
    const end =
      share < 1 ? Math.max(text.lastIndexOf(LF), text.lastIndexOf(CR, -2)) + 1 : text.length;
    rest = text.subarray(end);
    rows ??= start(text.subarray(0, end), share, points, context);
    rows.read(text.subarray(0, end));
    if (rest.length > MAX_LINE_BYTES) throw rows.fault('the line does not end');
    context.progress(share);
  }
  rows?.finish(context);

  const { brightest } = points;
  return {
    fullColor: brightest > 255 ? 65_535 : brightest > 1 ? 255 : Math.ceil(brightest),
    intensityRange: rows?.hasPtsIntensities ? PTS_INTENSITIES : undefined,
  };
}

/** Finds the layout from the first piece, which is `share` of the file, and estimates the count. */
function start(text: Buffer, share: number, points: PointCollector, context: ReadContext): Rows {
  const all = decodeText(text.subarray(0, SAMPLE_BYTES)).split(/\r\n?|\n/);
  const lines = all.slice(0, text.length > SAMPLE_BYTES ? -1 : undefined).slice(0, SAMPLE_LINES);
  const layout = findLayout(lines, context.warnings);
  if (!layout) {
    const first = Math.max(
      lines.findLastIndex((line) => /\d/.test(line)),
      0,
    );
    const fault = `expected three numbers for a point, but found ${quote(lines[first] ?? '')}`;
    throw malformed('XYZ', `line ${first + 1}`, fault);
  }
  const rows = new Rows(layout, points);
  const filled = text.toString('latin1').match(/\d[^\r\n]*/g)?.length ?? 0;
  points.expect({ count: Math.ceil(filled / share), hasNormals: !!layout.normal });
  return rows;
}

/** Reads lines into a collector. Most hold only plain numbers, and are read without making a string. */
class Rows {
  private line = 1;
  private readonly values: Float64Array;
  /** These are the columns of red, green, blue and intensity. One that is absent is always NaN. */
  private readonly toneColumns: number[];
  private pending = 0;
  private count = 0;
  private declared = 0;
  private lowestIntensity = 0;
  private readonly skipped = { count: 0, first: 0 };
  private readonly uncolored = { count: 0, first: 0 };

  constructor(
    private readonly layout: Layout,
    private readonly points: PointCollector,
  ) {
    const { position, color, normal = [], intensity } = layout;
    const width = Math.max(...position, ...(color ?? []), ...normal, intensity ?? 0) + 1;
    this.values = new Float64Array(width + 1).fill(NaN);
    this.toneColumns = [...(color ?? [width, width, width]), intensity ?? width];
  }

  get hasPtsIntensities(): boolean {
    const { declared, lowestIntensity: lowest } = this;
    return declared > 0 && lowest < 0 && lowest >= PTS_INTENSITIES[0];
  }

  read(text: Uint8Array): void {
    const scanner = new Scanner(text, 'XYZ');
    scanner.decimalComma = this.layout.decimalComma;
    const { bytes, end } = scanner;
    for (; scanner.position < end; this.line++) {
      const start = scanner.position;
      const isPlain = this.line > this.layout.headLines && this.readPlain(scanner);
      scanner.skipLine();
      const stop = scanner.position;
      if (stop - start > MAX_LINE_BYTES) throw this.fault('the line does not end');
      if (isPlain || this.readAny(decodeText(asBuffer(bytes.subarray(start, stop))))) this.add();
      scanner.position += bytes[stop] === CR && bytes[stop + 1] === LF ? 2 : 1;
    }
  }

  finish({ warnings }: ReadContext): void {
    const { declared, count, skipped, uncolored } = this;
    if (count < declared)
      throw this.fault(`the file declares ${declared} points but holds ${count}`);
    this.points.take(this.pending);
    if (skipped.count > 0) {
      const message = `${skipped.count} XYZ lines of text were skipped, from line ${skipped.first} on.`;
      warnings.add('UNSUPPORTED_CONTENT', message);
    }
    if (uncolored.count > 0) {
      const message = `${uncolored.count} XYZ points lack a colour and are grey, from line ${uncolored.first} on.`;
      warnings.add('REPAIRED', message);
    }
  }

  fault(message: string): MeshError {
    return malformed('XYZ', `line ${this.line}`, message);
  }

  /** Reads a line that starts with a plain number for every column in use. Returns whether it does. */
  private readPlain(scanner: Scanner): boolean {
    const { values } = this;
    const { bytes, view, end } = scanner;
    const separator = this.layout.separator.charCodeAt(0);
    for (let column = 0; column < values.length - 1; column++) {
      scanner.skipBlanks();
      const start = scanner.position;
      let at = start + READ_AHEAD < end ? readDecimal(view, start, values, column) : start;
      if (at === start || (bytes[at] > 32 && (bytes[at] !== separator || scanner.decimalComma))) {
        values[column] = scanner.number();
        if ((at = scanner.position) === start) return false;
      }
      const stop = at;
      while (at < end && isBlank(bytes[at])) at++;
      const endsLine = at === end || bytes[at] === LF || bytes[at] === CR;
      if (bytes[at] === separator) {
        // A number has only one decimal comma.
        if (at === stop && separator === COMMA && scanner.decimalComma && bytes[at + 1] > 32)
          return false;
        at++;
      } else if (!endsLine && (separator !== COMMA || at === stop)) return false;
      scanner.position = at;
    }
    return true;
  }

  /** Reads any other line, and returns whether it is a point. */
  private readAny(line: string): boolean {
    const { layout, values } = this;
    if (isComment(line)) return false;
    const fields = splitLine(line, layout);
    const filled = fields.filter((field) => /[^\p{Cc}"]/u.test(field));
    if (filled.length === 0) return false;
    // A count begins the file, or follows as many points as the last one declared.
    const expectsCount = this.declared > 0 ? this.count >= this.declared : this.count === 0;
    if (filled.length === 1 && expectsCount && /^"?\d+"?$/.test(filled[0])) {
      this.declared = this.count + Number(filled[0].replaceAll('"', ''));
      return false;
    }
    if (this.line <= layout.headLines) return false;

    const numbers = fields.map((field) => numberOf(field, layout));
    const lacking = layout.position.filter((column) => numbers[column] === undefined);
    if (lacking.length === 3 && !/^[\s"+.-]*\d/.test(line)) return this.note(this.skipped);
    if (lacking.length > 0) {
      const found = fields[lacking[0]] ? quote(fields[lacking[0]]) : 'nothing';
      throw this.fault(`expected a number in column ${lacking[0] + 1} but found ${found}`);
    }
    if (layout.color?.some((column) => numbers[column] === undefined)) {
      this.note(this.uncolored);
      numbers[layout.color[0]] = NaN;
    }
    for (let column = 0; column < values.length - 1; column++)
      values[column] = numbers[column] ?? NaN;
    return true;
  }

  private note(tally: { count: number; first: number }): false {
    if (tally.count++ === 0) tally.first = this.line;
    return false;
  }

  private add(): void {
    const { values, toneColumns, points } = this;
    const { position, normal } = this.layout;
    const { positions, tones, normals } = points;
    const to = points.length + this.pending;
    for (let i = 0; i < 3; i++) positions[to * 3 + i] = values[position[i]];
    for (let i = 0; i < 4; i++) tones[to * 4 + i] = values[toneColumns[i]];
    if (normal && normals) for (let i = 0; i < 3; i++) normals[to * 3 + i] = values[normal[i]];
    if (tones[to * 4 + 3] < this.lowestIntensity) this.lowestIntensity = tones[to * 4 + 3];
    this.count++;
    if (++this.pending < BATCH_POINTS) return;
    points.take(this.pending);
    this.pending = 0;
  }
}

// The statements of an OBJ file: https://paulbourke.net/dataformats/obj/
import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { isBlank, type Scanner } from '../../io/scanner.js';
import type { ReadContext } from '../format.js';
import { ABSENT, Elements } from './elements.js';
import { readName, scanLines } from './lines.js';

const HASH = 35;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const [F, N, T, V] = Buffer.from('fntv');

const FREE_FORM = new Set(['curv', 'curv2', 'surf']);
/** These statements describe free-form geometry, or only steer a renderer. */
const IGNORED = new Set(
  'vp cstype deg bmat step parm trim hole scrv sp end con mg bevel c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech'.split(
    ' ',
  ),
);

const PROGRESS_STEP = 1 << 20;
const MAX_GARBLED = 1000;

export class ObjParser {
  readonly positions: Growable<Float64Array>;
  readonly uvs: Growable<Float32Array>;
  readonly normals: Growable<Float32Array>;
  /** Colours are kept as written: sRGB and alpha, up to 1 or to 255. A vertex with none has -1. */
  readonly colors = new Growable(Float32Array);
  readonly faces: Elements;
  readonly lines = new Elements('lines');
  readonly points = new Elements('points');
  readonly libraries = new Set<string>();
  /** This numbers the `usemtl` names. The number 0 means no material. */
  readonly materialNumbers = new Map([['', 0]]);
  /**
   * This is true if the vertices were meant for a surface that is not read, and so are no point
   * cloud.
   */
  hasLostSurface = false;

  private readonly scanner: Scanner;
  private object = '';
  private objectNumber = 0;
  private group = '';
  /** This records the highest vertex that was used before it was defined, and where. */
  private ahead = { index: 0, position: 0 };
  /** This maps a vertex to the position of a coordinate that is neither a number nor a NaN. */
  private readonly garbled = new Map<number, number>();

  constructor(
    bytes: Uint8Array,
    private readonly context: ReadContext,
  ) {
    this.scanner = scanLines(bytes, 'OBJ');
    this.positions = new Growable(Float64Array, bytes.length / 24);
    this.uvs = new Growable(Float32Array, bytes.length / 48);
    this.normals = new Growable(Float32Array, bytes.length / 32);
    this.faces = new Elements('polygons', bytes.length / 12);
  }

  parse(): this {
    const { scanner } = this;
    while (scanner.position < scanner.end) {
      this.context.progress(scanner.position / scanner.end);
      this.parseUpTo(scanner.position + PROGRESS_STEP);
    }
    const count = this.positions.length / 3;
    if (this.ahead.index > count) {
      scanner.position = this.ahead.position;
      throw scanner.fault(`it uses vertex ${this.ahead.index}, but the file has only ${count}`);
    }
    if (this.garbled.size > 0) this.checkGarbled();
    return this;
  }

  /**
   * A vertex that is not made of numbers is an error only if it would be drawn, as all are in a
   * point cloud.
   */
  private checkGarbled(): void {
    const { scanner, garbled } = this;
    const lists = [this.faces, this.lines, this.points].map(({ points }) => points.finish());
    const drawn = lists.some(({ length }) => length > 0) ? lists : [garbled.keys()];
    for (const list of drawn) {
      for (const point of list) {
        const position = garbled.get(point);
        if (position === undefined) continue;
        scanner.position = position;
        throw scanner.expected('a coordinate');
      }
    }
    this.context.warnings.add(
      'REPAIRED',
      `${garbled.size} OBJ vertices that are not made of numbers, and are not used, were left out.`,
    );
  }

  private parseUpTo(limit: number): void {
    const { scanner } = this;
    const { bytes } = scanner;
    while (scanner.skipWhitespace() >= 0 && scanner.position < limit) {
      const at = scanner.position;
      const first = bytes[at] | 32;
      const second = bytes[at + 1];
      if (first === F && second <= 32) {
        scanner.position++;
        this.readFace();
      } else if (first === V && second <= 32) {
        scanner.position++;
        this.readVertex();
      } else if (first === V && (second | 32) === N && bytes[at + 2] <= 32) {
        scanner.position += 2;
        this.readVector(this.normals, 3, 3);
      } else if (first === V && (second | 32) === T && bytes[at + 2] <= 32) {
        scanner.position += 2;
        this.readVector(this.uvs, 1, 2);
      } else if (bytes[at] === HASH) {
        this.readComment();
      } else {
        this.readStatement(scanner.word().toLowerCase());
      }
      scanner.skipLine();
    }
  }

  private hasMore(): boolean {
    const next = this.scanner.skipBlanks();
    return next > 32 && next !== HASH;
  }

  private readVertex(): void {
    const { scanner, positions, colors } = this;
    positions.reserve(3);
    if (scanner.fields(positions.data, positions.length, 3) < 3) return this.readInvalidVertex();
    positions.length += 3;
    if (!this.hasMore()) return;

    // One more number is a weight, which only curves use. Three or four are a colour.
    const red = scanner.field();
    const green = scanner.field();
    const blue = scanner.field();
    if (Number.isNaN(blue)) return;
    const alpha = scanner.field();
    colors.padTo((positions.length / 3 - 1) * 4, -1);
    colors.push(red);
    colors.push(green);
    colors.push(blue);
    colors.push(Number.isNaN(alpha) ? -1 : alpha);
  }

  /** Scanners write NaN where they saw nothing. The vertex keeps its place, as faces count it. */
  private readInvalidVertex(): void {
    const { scanner, positions, garbled } = this;
    const { position } = scanner;
    if (!this.hasMore() || garbled.size === MAX_GARBLED) throw scanner.expected('a coordinate');
    if (!scanner.skipNonFinite()) garbled.set(positions.length / 3, position);
    positions.padTo(positions.length + 3, NaN);
  }

  private readVector(target: Growable<Float32Array>, least: number, size: number): void {
    const { scanner } = this;
    target.reserve(size);
    for (let i = scanner.fields(target.data, target.length, size); i < size; i++) {
      let value = scanner.field();
      if (Number.isNaN(value)) {
        if (i >= least && !this.hasMore()) value = 0;
        else if (!scanner.skipNonFinite()) throw scanner.expected('a number');
      }
      target.data[target.length + i] = value;
    }
    target.length += size;
  }

  private readFace(): void {
    const { scanner, faces } = this;
    const { bytes } = scanner;
    const { points, uvs, normals } = faces;
    const start = points.length;
    const pointCount = (this.positions.length / 3) | 0;
    const uvCount = this.uvs.length >> 1;
    const normalCount = (this.normals.length / 3) | 0;
    let at = scanner.position;
    for (let corner = start; ; corner++) {
      while (at < bytes.length && isBlank(bytes[at])) at++;
      if (at >= bytes.length || bytes[at] <= 32 || bytes[at] === HASH) break;
      at = this.readIndex(at, points, corner, pointCount);
      if (bytes[at] === SLASH) {
        if (bytes[++at] !== SLASH) at = this.readIndex(at, uvs, corner, uvCount);
        if (bytes[at] === SLASH) at = this.readIndex(at + 1, normals, corner, normalCount);
      }
      if (bytes[at] > 32 && bytes[at] !== HASH) {
        scanner.position = at;
        throw scanner.expected('a corner such as 1, 1/2, 1//3 or 1/2/3');
      }
    }
    scanner.position = at;
    if (points.length - start >= 3) return this.endPolygon(faces);

    const fault = `a face has ${points.length - start} corners, and needs at least 3`;
    if (scanner.position >= scanner.end) throw scanner.fault(fault);
    this.context.warnings.add(
      'ELEMENT_SKIPPED',
      'OBJ faces with fewer than three corners were left out.',
    );
    this.hasLostSurface = true;
    for (const list of [points, uvs, normals]) list.length = Math.min(list.length, start);
  }

  /**
   * Reads a corner's index into a list that has `count` values so far, and returns where it ends.
   */
  private readIndex(
    start: number,
    target: Growable<Uint32Array>,
    corner: number,
    count: number,
  ): number {
    // Large files spend their time here, on indices that are only digits and name an earlier value.
    const { bytes } = this.scanner;
    let at = start;
    let index = 0;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit < 10; at++)
      index = (index * 10 + digit) | 0;
    const isUsual = index > 0 && index <= count && at - start < 10 && bytes[at] !== DOT;
    if (!isUsual || target.length < corner) return this.readAnyIndex(start, target, corner, count);
    target.push(index - 1);
    return at;
  }

  private readAnyIndex(
    at: number,
    target: Growable<Uint32Array>,
    corner: number,
    count: number,
  ): number {
    const { scanner } = this;
    scanner.position = at;
    if (target === this.faces.points) target.push(this.readPointIndex());
    else this.readLayerIndex(target, corner, count);
    return scanner.position;
  }

  /** A negative index counts back from the vertices read so far. */
  private readPointIndex(): number {
    const { scanner } = this;
    const count = this.positions.length / 3;
    const start = scanner.position;
    let index = scanner.integer();
    // Scripts that save a whole table in one number format write `1.000000e+00`.
    if (scanner.bytes[scanner.position] === DOT) {
      scanner.position = start;
      index = scanner.number();
      if (!Number.isInteger(index)) [scanner.position, index] = [start, NaN];
    }
    if (index > 0) {
      if (index > count && index > this.ahead.index)
        this.ahead = { index, position: scanner.position };
      return index - 1;
    }
    if (index < 0 && count + index >= 0) return count + index;
    if (Number.isNaN(index)) throw scanner.expected('the number of a vertex');
    throw scanner.fault(
      index === 0
        ? 'it uses vertex 0, but they count from 1'
        : `it uses vertex ${index}, but only ${count} come before it`,
    );
  }

  private readLayerIndex(target: Growable<Uint32Array>, corner: number, count: number): void {
    const index = this.scanner.integer();
    if (!index) return;
    if (target.length < corner) target.padTo(corner, ABSENT);
    const resolved = index > 0 ? index - 1 : count + index;
    target.push(resolved >= 0 && resolved < ABSENT ? resolved : ABSENT - 1);
  }

  private endPolygon({ runs, starts, points, count }: Elements): void {
    const { object, objectNumber, group } = this;
    const last = runs.length > 0 ? runs[runs.length - 1] : undefined;
    if (last?.objectNumber !== objectNumber || last.group !== group) {
      runs.push({ object, objectNumber, group, firstPolygon: count });
    }
    starts.push(points.length);
  }

  /** A polyline becomes its segments. */
  private readLinesOrPoints(elements: Elements): void {
    let previous = -1;
    while (this.hasMore()) {
      const point = this.readPointIndex();
      if (this.scanner.bytes[this.scanner.position] === SLASH) this.scanner.word();
      if (elements.kind === 'points' || previous >= 0) {
        if (elements.kind === 'lines') elements.points.push(previous);
        elements.points.push(point);
        this.endPolygon(elements);
      }
      previous = point;
    }
  }

  /** ZBrush lists a mask and a colour for each vertex, in order, in `#MRGB` comments. */
  private readComment(): void {
    const { scanner } = this;
    if (scanner.bytes[scanner.position + 1] !== 77 || scanner.word() !== '#MRGB') return;
    const packed = Buffer.from(scanner.word(), 'hex');
    for (let at = 0; at + 4 <= packed.length; at += 4) {
      for (let part = 1; part < 4; part++) this.colors.push(packed[at + part] / 255);
      this.colors.push(-1);
    }
  }

  private readStatement(keyword: string): void {
    const { scanner, context } = this;
    if (keyword === 'o') {
      this.object = readName(scanner);
      this.objectNumber++;
      this.group = '';
    } else if (keyword === 'g') {
      this.group = readName(scanner);
    } else if (keyword === 'usemtl') {
      const name = readName(scanner);
      const number = this.materialNumbers.get(name) ?? this.materialNumbers.size;
      this.materialNumbers.set(name, number);
      for (const it of [this.faces, this.lines, this.points]) it.materials.set(number, it.count);
    } else if (keyword === 's') {
      const group = scanner.word().toLowerCase();
      this.faces.smoothing.set(group === 'on' ? 1 : Number(group) >>> 0, this.faces.count);
    } else if (keyword === 'mtllib') {
      this.libraries.add(readName(scanner));
    } else if (keyword === 'l' || keyword === 'p') {
      this.readLinesOrPoints(keyword === 'l' ? this.lines : this.points);
    } else if (keyword === 'fo') {
      this.readFace();
    } else if (keyword === 'f' || keyword === 'v') {
      throw scanner.expected('numbers');
    } else if (FREE_FORM.has(keyword)) {
      this.hasLostSurface = true;
      context.warnings.add(
        'UNSUPPORTED_CONTENT',
        'OBJ free-form curves and surfaces (NURBS) are not read.',
      );
    } else if (/^(v|vt|vn|f)[^a-z_]/.test(keyword)) {
      // Passing over a vertex would shift every index after it.
      throw scanner.fault(`expected a space after the keyword in ${quote(keyword)}`);
    } else if (!IGNORED.has(keyword)) {
      const shown = /^[a-z_]{1,20}$/.test(keyword)
        ? `start with ${quote(keyword)}`
        : 'are not statements';
      context.warnings.add('UNSUPPORTED_CONTENT', `OBJ lines that ${shown} were ignored.`);
    }
  }
}

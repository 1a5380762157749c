import { READ_AHEAD, readDigits } from '../../io/digits.js';
import { Growable } from '../../io/growable.js';
import type { Scanner } from '../../io/scanner.js';
import type { Decode } from '../../io/xml-parser.js';
import type { Pack } from '../../scene/packed-mesh.js';
import {
  COUNT,
  END,
  ID,
  INDICES,
  MOST_IDS,
  NORMALS,
  POSITIONS,
  REFERENCE,
  SIZES,
  SYMBOL,
  UVS,
  type MeshTemplate,
} from './mesh-template.js';
import { isSame, ListReader, readFloats, readIndices, UNUSUAL } from './plain-lists.js';

const [QUOTE, AMPERSAND] = Buffer.from('"&');

/** Reads a `<mesh>` by comparing the text between its values with that of a template. */
export class TemplateMatcher {
  /** Of the last mesh: its material's symbol, and the corners of each polygon if it is a polylist. */
  symbol = '';
  readonly sizes = new Growable(Uint32Array);
  private readonly idStarts = new Uint32Array(MOST_IDS);
  private readonly idEnds = new Uint32Array(MOST_IDS);
  private readonly count = new Uint32Array(1);
  private readonly readers = {
    normals: new ListReader(readFloats),
    uvs: new ListReader(readFloats),
    sizes: new ListReader(readIndices),
    indices: new ListReader(readIndices),
  };

  /** Appends the mesh's numbers to `lists` as they stand, or some of them if it returns false. */
  read(template: MeshTemplate, scanner: Scanner, decode: Decode, lists: Pack): boolean {
    const { count, readers } = this;
    const { view } = scanner;
    const safe = scanner.end - READ_AHEAD;
    let at = scanner.position;
    this.symbol = '';
    this.sizes.length = 0;
    for (let stretch = template.opening; ; stretch = stretch.next) {
      if (at + stretch.length > safe || !stretch.isAt(view, at)) return false;
      const value = (at += stretch.length);
      const { kind, id } = stretch.hole;
      if (kind === END || stretch.next === undefined) break;
      if (kind === REFERENCE) at = this.skipId(view, at, safe, id);
      else if (kind === COUNT) at = readDigits(view, at, count, 0);
      else if (kind === POSITIONS) at = readFloats(scanner, at, lists.positions, count[0]);
      else if (kind === NORMALS) at = readers.normals.read(scanner, at, lists.normals, count[0]);
      else if (kind === UVS) at = readers.uvs.read(scanner, at, lists.uvs, count[0]);
      else if (kind === SIZES) at = readers.sizes.read(scanner, at, this.sizes, count[0]);
      else if (kind === INDICES) {
        const indexCount = this.countCorners(template) * template.stride;
        at = readers.indices.read(scanner, at, lists.indices, indexCount);
      } else {
        at = skipValue(view, at, safe);
        if (kind === ID && !this.noteId(view, id, value, at)) return false;
        if (kind === SYMBOL && at > value) this.symbol = decode(value, at);
      }
      if (at <= value) return false;
    }
    scanner.position = at;
    return true;
  }

  /** Infinity if a polygon has under three. */
  private countCorners({ isPolylist }: MeshTemplate): number {
    if (!isPolylist) return this.count[0] * 3;
    const { data, length } = this.sizes;
    let corners = 0;
    for (let i = 0; i < length; i++) corners += data[i] < 3 ? Infinity : data[i];
    return corners;
  }

  /** False if an earlier id is the same, as a reference would then find that one. */
  private noteId(view: DataView, id: number, start: number, end: number): boolean {
    const { idStarts, idEnds } = this;
    idStarts[id] = start;
    idEnds[id] = end;
    for (let other = 0; other < id; other++) {
      const isAsLong = idEnds[other] - idStarts[other] === end - start;
      if (isAsLong && this.skipId(view, start, end, other) !== UNUSUAL) return false;
    }
    return true;
  }

  private skipId(view: DataView, start: number, safe: number, id: number): number {
    const first = this.idStarts[id];
    const length = this.idEnds[id] - first;
    return start + length <= safe && isSame(view, start, first, length) ? start + length : UNUSUAL;
  }
}

/** Stops at an entity too, which the template's next stretch then fails on. */
function skipValue(view: DataView, start: number, safe: number): number {
  let at = start;
  for (let byte; at < safe && (byte = view.getUint8(at)) !== QUOTE && byte !== AMPERSAND;) at++;
  return at;
}

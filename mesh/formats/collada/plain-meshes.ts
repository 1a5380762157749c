import { highestIn } from '../../geometry/bounds.js';
import { Backoff } from '../../io/backoff.js';
import { READ_AHEAD, readDecimal, readDigits } from '../../io/digits.js';
import { ElementMap } from '../../io/element-map.js';
import type { Growable } from '../../io/growable.js';
import type { Scanner } from '../../io/scanner.js';
import type { Stretch } from '../../io/stretch.js';
import { asBuffer } from '../../io/text.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ContentReader, Decode, XmlOptions } from '../../io/xml-parser.js';
import {
  isPackable,
  MOST_PACKED_CORNERS,
  MOST_PACKED_POINTS,
  NO_LAYER,
  Pack,
  PackedMesh,
} from '../../scene/packed-mesh.js';
import { nameInTag } from './extras.js';
import { IdTable } from './id-table.js';
import {
  COUNT,
  END,
  ID,
  INDICES,
  learnTemplate,
  MOST_IDS,
  NORMALS,
  POSITIONS,
  REFERENCE,
  SYMBOL,
  UVS,
  type Hole,
  type MeshTemplate,
} from './mesh-template.js';

const [SPACE, QUOTE, AMPERSAND, OPEN] = Buffer.from(' "&<');
const MOST_TEMPLATES = 8;
/** Enough for the largest mesh that can be packed, with all the digits of its numbers. */
const LONGEST_SAMPLE = 1 << 18;

/** What a step returns in place of a position if the text is not as it expects. */
const UNUSUAL = -1;

/** A geometry whose `<mesh>` is not in the tree. */
export interface PlainMesh {
  geometry: XmlElement;
  /** It has the name in the geometry's tag. */
  mesh: PackedMesh;
  /** Of its material. */
  symbol: string;
  uvSetNumbers: number[];
  /** Whether an instance has given the mesh its material. */
  isBound: boolean;
}

/**
 * Packs small meshes that are spelt like one met before, by comparing the text between their values.
 * It leaves any other, and every fault, to the XML parser.
 */
export class PlainMeshes {
  /** By `<geometry>`. */
  private readonly found = new ElementMap<PlainMesh>();
  private readonly templates: MeshTemplate[] = [];
  private readonly reading = new Backoff();
  /** Apart, since to learn costs far more, and plain meshes may take turns with others. */
  private readonly learning = new Backoff();
  private readonly pack = new Pack();
  /** Null for a geometry that is not plain. */
  private readonly byId: IdTable<PlainMesh | null>;
  // Of the mesh that is being read.
  private readonly idStarts = new Uint32Array(MOST_IDS);
  private readonly idEnds = new Uint32Array(MOST_IDS);
  private readonly count = new Uint32Array(1);
  private symbol = '';

  constructor(
    file: Uint8Array,
    private readonly options: XmlOptions,
  ) {
    this.byId = new IdTable(file);
  }

  get isEmpty(): boolean {
    return this.found.values.length === 0;
  }

  of(geometry: XmlElement): PlainMesh | undefined {
    return this.found.get(geometry);
  }

  /** The one that an `<instance_geometry>` names, if it does so in the usual way. */
  namedBy(instance: XmlElement): PlainMesh | undefined {
    return this.byId.find(instance) ?? undefined;
  }

  /** For `<geometry>`. */
  readonly readOn: ContentReader = (geometry, scanner, decode) => {
    if (!geometry.isEmptySoFar) return;
    const plain = this.reading.isDue() ? this.readAny(geometry, scanner, decode) : undefined;
    this.byId.add(geometry, plain ?? null);
  };

  private readAny(geometry: XmlElement, scanner: Scanner, decode: Decode): PlainMesh | undefined {
    const before = scanner.position;
    scanner.skipWhitespace();
    const start = scanner.position;
    const { templates } = this;
    for (let i = 0; i < MOST_TEMPLATES && i <= templates.length; i++) {
      const template = i < templates.length ? templates[i] : this.learn(scanner, start);
      const mesh = template && this.read(template.opening, scanner, start, decode);
      if (!mesh) continue;
      if (i === templates.length) this.learning.note(true);
      templates[i] = template;
      mesh.name = nameInTag(geometry);
      this.reading.note(true);
      const { uvSetNumbers } = template;
      return this.found.add(geometry, {
        geometry,
        mesh,
        symbol: this.symbol,
        uvSetNumbers,
        isBound: false,
      });
    }
    this.reading.note(false);
    scanner.position = before;
    return undefined;
  }

  private learn(scanner: Scanner, start: number): MeshTemplate | undefined {
    if (!this.learning.isDue()) return undefined;
    // It counts as a failure until the template has read its own mesh.
    this.learning.note(false);
    const sample = asBuffer(scanner.bytes.subarray(start, start + LONGEST_SAMPLE));
    const end = sample.toString('latin1', 0, 6) === '<mesh>' ? sample.indexOf('</mesh>') : -1;
    const template = end > 0 ? learnTemplate(sample.subarray(0, end + 7), this.options) : undefined;
    if (template && this.isEmpty)
      this.pack.reserve(Math.min(Math.floor(scanner.end / 32), 2 ** 23));
    return template;
  }

  /** Numbers go into the room at the end of the pack, and become part of it only if all is well. */
  private read(
    opening: Stretch<Hole>,
    scanner: Scanner,
    start: number,
    decode: Decode,
  ): PackedMesh | undefined {
    const { pack, count } = this;
    const { view } = scanner;
    const safe = scanner.end - READ_AHEAD;
    let pointCount = 0;
    let cornerCount = 0;
    let normalCount = NO_LAYER;
    let uvCount = NO_LAYER;
    let at = start;
    this.symbol = '';
    for (let stretch = opening; ; stretch = stretch.next) {
      if (at + stretch.length > safe || !stretch.isAt(view, at)) return undefined;
      const value = (at += stretch.length);
      const { kind, id } = stretch.hole;
      if (kind === END || stretch.next === undefined) break;
      if (kind === REFERENCE) at = this.skipId(view, at, safe, id);
      else if (kind === COUNT) at = readDigits(view, at, count, 0);
      else if (kind === INDICES)
        at = readIndices(view, at, safe, pack.indices, (cornerCount = count[0] * 3));
      else if (kind === POSITIONS)
        at = readFloats(scanner, at, pack.positions, (pointCount = count[0]));
      else if (kind === NORMALS)
        at = readFloats(scanner, at, pack.normals, (normalCount = count[0]));
      else if (kind === UVS) at = readFloats(scanner, at, pack.uvs, (uvCount = count[0]));
      else {
        at = skipValue(view, at, safe);
        if (kind === ID && !this.noteId(view, id, value, at)) return undefined;
        if (kind === SYMBOL && at > value) this.symbol = decode(value, at);
      }
      if (at <= value) return undefined;
    }

    if (pointCount % 3 !== 0 || !isPackable((pointCount /= 3), cornerCount)) return undefined;
    if (normalCount !== NO_LAYER && normalCount !== pointCount * 3) return undefined;
    if (uvCount !== NO_LAYER && uvCount !== pointCount * 2) return undefined;
    const { data, length } = pack.indices;
    if (highestIn(data, length, length + cornerCount) >= pointCount) return undefined;
    const positionStart = pack.positions.claim(pointCount * 3);
    const indexStart = pack.indices.claim(cornerCount);
    const mesh = new PackedMesh(pack, '', positionStart, pointCount, indexStart, cornerCount);
    if (normalCount !== NO_LAYER) mesh.normalStart = pack.normals.claim(normalCount);
    if (uvCount !== NO_LAYER) mesh.uvStart = pack.uvs.claim(uvCount);
    scanner.position = at;
    return mesh;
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
    if (start + length > safe) return UNUSUAL;
    let left = length;
    for (; left >= 4; left -= 4)
      if (view.getInt32(start + left - 4, true) !== view.getInt32(first + left - 4, true))
        return UNUSUAL;
    for (; left > 0; left--)
      if (view.getUint8(start + left - 1) !== view.getUint8(first + left - 1)) return UNUSUAL;
    return start + length;
  }
}

/** Stops at an entity too, which the template's next stretch then fails on. */
function skipValue(view: DataView, start: number, safe: number): number {
  let at = start;
  for (let byte; at < safe && (byte = view.getUint8(at)) !== QUOTE && byte !== AMPERSAND;) at++;
  return at;
}

function skipSpace(view: DataView, start: number, safe: number): number {
  let at = start;
  while (at < safe && view.getUint8(at) <= SPACE) at++;
  return at;
}

function readFloats(
  scanner: Scanner,
  start: number,
  list: Growable<Float64Array> | Growable<Float32Array>,
  count: number,
): number {
  if (count > MOST_PACKED_POINTS * 3) return UNUSUAL;
  list.reserve(count);
  const { data, length } = list;
  const { view } = scanner;
  const safe = scanner.end - READ_AHEAD;
  let at = skipSpace(view, start, safe);
  for (let i = length; i < length + count; i++) {
    if (at >= safe) return UNUSUAL;
    let end = readDecimal(view, at, data, i);
    let next = view.getUint8(end);
    if (next > SPACE && next !== OPEN) {
      scanner.position = at;
      data[i] = scanner.number();
      next = scanner.bytes[(end = scanner.position)];
    }
    if (end === at || (next > SPACE && next !== OPEN)) return UNUSUAL;
    at = next === OPEN ? end : skipSpace(view, end + 1, safe);
  }
  return at;
}

function readIndices(
  view: DataView,
  start: number,
  safe: number,
  list: Growable<Uint32Array>,
  count: number,
): number {
  if (count > MOST_PACKED_CORNERS) return UNUSUAL;
  list.reserve(count);
  const { data, length } = list;
  let at = skipSpace(view, start, safe);
  for (let i = length; i < length + count; i++) {
    if (at >= safe) return UNUSUAL;
    const end = readDigits(view, at, data, i);
    const next = view.getUint8(end);
    if (end === at || (next > SPACE && next !== OPEN)) return UNUSUAL;
    at = next === OPEN ? end : skipSpace(view, end + 1, safe);
  }
  return at;
}

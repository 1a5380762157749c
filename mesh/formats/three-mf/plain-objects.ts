import { highestIn } from '../../geometry/bounds.js';
import { Backoff } from '../../io/backoff.js';
import { PlainTag } from '../../io/plain-tag.js';
import type { Scanner } from '../../io/scanner.js';
import { Stretch } from '../../io/stretch.js';
import type { ContentReader, Decode } from '../../io/xml-parser.js';
import {
  isPackable,
  MOST_PACKED_CORNERS,
  MOST_PACKED_POINTS,
  Pack,
  PackedMesh,
} from '../../scene/packed-mesh.js';
import type { Points, Triangles } from './rows.js';
import { readUsualTriangles, readUsualVertices } from './usual-rows.js';

/** The last two say nothing that we read. */
const OBJECT = new PlainTag('object', 'id', 'pid', 'pindex', 'name', 'type', 'p:UUID');
const [ID, PID, PINDEX, NAME] = [0, 1, 2, 3];
const BEFORE_VERTICES = stretchesOf('<mesh>', '<vertices>');
const [VERTICES_END, TRIANGLES, TRIANGLES_END] = stretchesOf(
  '</vertices>',
  '<triangles>',
  '</triangles>',
);
const CLOSING = stretchesOf('</mesh>', '</object>');
const MOST_TRIANGLES = MOST_PACKED_CORNERS / 3;

function stretchesOf(...texts: string[]): Stretch[] {
  return texts.map((text) => new Stretch(text, undefined));
}

/** An object that is only a small mesh, whose triangles have no properties of their own. */
export class PlainObject {
  constructor(
    readonly mesh: PackedMesh,
    /** Its `pid` and its `pindex`. */
    readonly group: number | undefined,
    readonly entry: number,
    /** The elements that come after it in the part have indices from this one on. */
    readonly nextIndex: number,
  ) {}
}

/** Reads such objects from the bytes. It leaves any other, and every fault, to the XML parser. */
export class PlainObjects {
  /** Ids nearly always count up, and an array is then quicker than a map. */
  readonly byId: (PlainObject | undefined)[] = [];
  /** Whether one of these has the id of another. */
  hasTwins = false;
  private readonly pack: Pack;
  private readonly backoff = new Backoff();

  constructor(
    private readonly vertices: Points,
    private readonly triangles: Triangles,
  ) {
    this.pack = new Pack(vertices.values, triangles.indices);
  }

  /** For `<resources>`. */
  readonly readOn: ContentReader = (parent, scanner, decode) => {
    if (parent.prefix) return;
    const { nextIndex } = parent;
    let start = scanner.position;
    while (this.readObject(scanner, decode, nextIndex)) start = scanner.position;
    scanner.position = start;
  };

  private readObject(scanner: Scanner, decode: Decode, nextIndex: number): boolean {
    const { vertices, triangles, backoff } = this;
    if (!OBJECT.open(scanner) || !backoff.isDue()) return false;
    const positionStart = vertices.values.length;
    const firstTriangle = triangles.count;
    const id = OBJECT.has(ID) ? OBJECT.integer(ID, scanner) : -1;
    const group = OBJECT.has(PID) ? OBJECT.integer(PID, scanner) : undefined;
    const entry = OBJECT.has(PINDEX) ? OBJECT.integer(PINDEX, scanner) : 0;
    const isUsual = !OBJECT.isEmpty && id >= 0 && group !== -1 && entry >= 0;
    const mesh = isUsual ? this.readMesh(scanner) : undefined;
    backoff.note(mesh !== undefined);
    if (!mesh) {
      vertices.values.length = positionStart;
      triangles.truncate(firstTriangle);
      return false;
    }
    mesh.name = OBJECT.text(NAME, decode) ?? '';
    this.hasTwins ||= this.byId[id] !== undefined;
    this.byId[id] = new PlainObject(mesh, group, entry, nextIndex);
    return true;
  }

  private readMesh(scanner: Scanner): PackedMesh | undefined {
    const { vertices, triangles, pack } = this;
    const positionStart = pack.positions.length;
    const indexStart = pack.indices.length;
    if (!skip(scanner, BEFORE_VERTICES)) return undefined;
    scanner.skipWhitespace();
    readUsualVertices(scanner, pack.positions, MOST_PACKED_POINTS);
    if (!VERTICES_END.skip(scanner)) {
      vertices.readPlain(scanner, MOST_PACKED_POINTS);
      if (!VERTICES_END.skip(scanner)) return undefined;
    }
    if (!TRIANGLES.skip(scanner)) return undefined;
    scanner.skipWhitespace();
    readUsualTriangles(scanner, pack.indices, MOST_TRIANGLES);
    if (!TRIANGLES_END.skip(scanner)) {
      triangles.readPlain(scanner, MOST_TRIANGLES);
      if (!TRIANGLES_END.skip(scanner)) return undefined;
    }
    const pointCount = ((pack.positions.length - positionStart) / 3) | 0;
    const cornerCount = pack.indices.length - indexStart;
    if (!skip(scanner, CLOSING) || !isPackable(pointCount, cornerCount)) return undefined;
    if (triangles.hasPropertiesFrom(indexStart / 3)) return undefined;
    if (highestIn(pack.indices.data, indexStart, pack.indices.length) >= pointCount)
      return undefined;
    return new PackedMesh(pack, '', positionStart, pointCount, indexStart, cornerCount);
  }
}

/** Moves past the tags and any white space before each. False if something else is there. */
function skip(scanner: Scanner, tags: Stretch[]): boolean {
  for (let i = 0; i < tags.length; i++) if (!tags[i].skip(scanner)) return false;
  return true;
}

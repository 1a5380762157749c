import { highestIn } from '../../geometry/bounds.js';
import { Backoff } from '../../io/backoff.js';
import { READ_AHEAD, readDigits } from '../../io/digits.js';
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
import { ABSENT, type Points, type Triangles } from './rows.js';

const [QUOTE, CLOSE] = Buffer.from('">');

const [ID, PID, PINDEX, NAME] = [0, 1, 2, 3];
/** In the order of those numbers. The last two say nothing that we read. */
const ATTRIBUTES = stretchesOf('id="', 'pid="', 'pindex="', 'name="', 'type="', 'p:UUID="');
const OPENING = stretchesOf('<object ');
const BEFORE_VERTICES = stretchesOf('<mesh>', '<vertices>');
const BEFORE_TRIANGLES = stretchesOf('</vertices>', '<triangles>');
const CLOSING = stretchesOf('</triangles>', '</mesh>', '</object>');

function stretchesOf(...texts: string[]): Stretch[] {
  return texts.map((text) => new Stretch(text, undefined));
}

/** An object that is only a small mesh, whose triangles have no properties of their own. */
export class PlainObject {
  constructor(
    readonly id: number,
    readonly mesh: PackedMesh,
    /** Its `pid`, or `ABSENT`, and its `pindex`. */
    readonly group: number,
    readonly entry: number,
    /** The elements that come after it in the part have indices from this one on. */
    readonly nextIndex: number,
  ) {}
}

/** Reads such objects from the bytes. It leaves any other, and every fault, to the XML parser. */
export class PlainObjects {
  readonly found: PlainObject[] = [];
  private readonly pack: Pack;
  private readonly backoff = new Backoff();
  /** The attributes of the object that is being read. */
  private readonly numbers = new Uint32Array(NAME);
  private name = '';

  constructor(
    private readonly vertices: Points,
    private readonly triangles: Triangles,
  ) {
    this.pack = new Pack(vertices.values, triangles.indices);
  }

  /** For `<resources>`. */
  readonly readOn: ContentReader = (parent, scanner, decode) => {
    if (parent.prefix) return;
    const { vertices, triangles, backoff } = this;
    let start = scanner.position;
    while (skip(scanner, OPENING) && backoff.isDue()) {
      const firstPoint = vertices.count;
      const firstTriangle = triangles.count;
      const mesh = this.readAttributes(scanner, decode) ? this.readMesh(scanner) : undefined;
      backoff.note(mesh !== undefined);
      if (!mesh) {
        vertices.truncate(firstPoint);
        triangles.truncate(firstTriangle);
        break;
      }
      const { numbers } = this;
      this.found.push(
        new PlainObject(numbers[ID], mesh, numbers[PID], numbers[PINDEX], parent.nextIndex),
      );
      start = scanner.position;
    }
    scanner.position = start;
  };

  private readAttributes(scanner: Scanner, decode: Decode): boolean {
    const { numbers } = this;
    const { view } = scanner;
    const safe = scanner.end - READ_AHEAD;
    numbers[ID] = numbers[PID] = ABSENT;
    numbers[PINDEX] = 0;
    this.name = '';
    for (let met = 0; scanner.skipWhitespace() !== CLOSE;) {
      let at = scanner.position;
      if (at + READ_AHEAD > safe) return false;
      let kind = 0;
      while (!ATTRIBUTES[kind].isAt(view, at)) if (++kind === ATTRIBUTES.length) return false;
      if (met === (met |= 1 << kind)) return false;
      const start = (at += ATTRIBUTES[kind].length);
      if (kind < NAME) at = readDigits(view, at, numbers, kind);
      else while (at < safe && view.getUint8(at) !== QUOTE) at++;
      if (view.getUint8(at) !== QUOTE || (kind < NAME && at === start)) return false;
      if (kind === NAME) this.name = decode(start, at);
      scanner.position = at + 1;
    }
    scanner.position++;
    return numbers[ID] !== ABSENT;
  }

  private readMesh(scanner: Scanner): PackedMesh | undefined {
    const { vertices, triangles, pack } = this;
    const positionStart = pack.positions.length;
    const indexStart = pack.indices.length;
    if (!skip(scanner, BEFORE_VERTICES)) return undefined;
    const pointCount = vertices.readPlain(scanner, MOST_PACKED_POINTS);
    if (!skip(scanner, BEFORE_TRIANGLES)) return undefined;
    const cornerCount = triangles.readPlain(scanner, MOST_PACKED_CORNERS / 3) * 3;
    if (!skip(scanner, CLOSING) || !isPackable(pointCount, cornerCount)) return undefined;
    if (triangles.hasPropertiesFrom(indexStart / 3)) return undefined;
    if (highestIn(pack.indices.data, indexStart, pack.indices.length) >= pointCount)
      return undefined;
    return new PackedMesh(pack, this.name, positionStart, pointCount, indexStart, cornerCount);
  }
}

/** Moves past the tags and any white space before each. False if something else is there. */
function skip(scanner: Scanner, tags: Stretch[]): boolean {
  for (let i = 0; i < tags.length; i++) {
    scanner.skipWhitespace();
    const end = scanner.position + tags[i].length;
    if (end > scanner.end || !tags[i].isAt(scanner.view, scanner.position)) return false;
    scanner.position = end;
  }
  return true;
}

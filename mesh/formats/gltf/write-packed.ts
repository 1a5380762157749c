// Where meshes are packed there may be very many, so their JSON is written straight as bytes.
import {
  distantCentreIn,
  extremesIn,
  FLOAT32_REACH,
  FLOAT32_WARNING_REACH,
  hasRoundedBeyond,
  reachIn,
} from '../../geometry/bounds.js';
import type { Vector3 } from '../../geometry/matrix.js';
import { usesEveryPoint } from '../../geometry/vertices.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import { Growable } from '../../io/growable.js';
import { LongPhrase, putInteger, putWord } from '../../io/put-text.js';
import { NO_LAYER, type PackedMesh } from '../../scene/packed-mesh.js';
import { FLOAT, UNSIGNED_SHORT } from './constants.js';
import type { GltfDocument } from './document.js';
import type { JsonList } from './json-list.js';
import { copy, type Shape } from './write-buffer.js';
import { fillNormals, fillUvs } from './write-geometry.js';
import type { MaterialWriter } from './write-materials.js';
import type { WrittenMesh } from './write-meshes.js';

const [QUOTE, BACKSLASH, COMMA, OPEN] = Buffer.from('"\\,{');
const NAME = new LongPhrase('{"name":"');
const POSITION = new LongPhrase('"primitives":[{"attributes":{"POSITION":');
const NORMAL = new LongPhrase(',"NORMAL":');
const TEXCOORD = new LongPhrase(',"TEXCOORD_0":');
const INDICES = new LongPhrase('},"indices":');
const MATERIAL = new LongPhrase(',"material":');
const MESH_END = new LongPhrase('}]},');
const TRANSLATION = new LongPhrase('"translation":[');
const BETWEEN = new LongPhrase(',');
const LIST_END = new LongPhrase('],');
const MESH = new LongPhrase('"mesh":');
const NODE_END = new LongPhrase('},');
/** For the JSON of a mesh or a node, without its name. */
const ROOM = 200;

/** Writes packed meshes straight from their packs. */
export class PackedWriter {
  /** The positions of the meshes that are moved to keep their precision. */
  private readonly moved = new Growable(Float32Array);
  // Each is made when it is first needed, as it adds a buffer view.
  private near?: Shape<typeof FLOAT>;
  private far?: Shape<typeof FLOAT>;
  private normals?: Shape<typeof FLOAT>;
  private uvs?: Shape<typeof FLOAT>;
  private corners?: Shape<typeof UNSIGNED_SHORT>;

  constructor(
    private readonly document: GltfDocument,
    private readonly materials: MaterialWriter,
  ) {}

  /** Undefined for a mesh that has points to drop, or that is so wide as to need a warning. */
  write(mesh: PackedMesh): WrittenMesh | undefined {
    const { pack, pointCount, positionStart: start, indexStart } = mesh;
    if (!usesEveryPoint(pack.indices.data, pointCount, indexStart, indexStart + mesh.cornerCount))
      return undefined;
    const points = pack.positions.data;
    const end = start + pointCount * 3;
    const bounds = extremesIn(points, start, end);
    const isFar =
      reachIn(bounds) > FLOAT32_REACH && hasRoundedBeyond(points, FLOAT32_REACH, start, end);
    const origin = isFar ? distantCentreIn(bounds) : undefined;
    if (origin) for (let i = 0; i < 6; i++) bounds[i] -= origin[i % 3];
    if (isFar && reachIn(bounds) > FLOAT32_WARNING_REACH) return undefined;

    const { buffer } = this.document;
    const shape = origin
      ? (this.far ??= buffer.addShape('vertices', FLOAT, 3))
      : (this.near ??= buffer.addShape('vertices', FLOAT, 3));
    const first = origin ? this.move(points, start, end, origin) : start;
    const source = origin ? this.moved.data : points;
    const positions = buffer.addRange(shape, source, first, pointCount, copy, bounds);
    return { index: this.describe(mesh, positions), origin };
  }

  private move(points: Float64Array, start: number, end: number, origin: Vector3): number {
    const first = this.moved.claim(end - start);
    const { data } = this.moved;
    for (let from = start, to = first; from < end; from += 3, to += 3) {
      data[to] = points[from] - origin[0];
      data[to + 1] = points[from + 1] - origin[1];
      data[to + 2] = points[from + 2] - origin[2];
    }
    return first;
  }

  /** Adds the mesh's other accessors, and returns its index. */
  private describe(mesh: PackedMesh, positions: number): number {
    const { pack, pointCount, normalStart, uvStart } = mesh;
    const { buffer, meshes } = this.document;
    const out = meshes.addText();
    const text = openNamed(out, mesh.name);
    let at = putInteger(text, POSITION.put(text, out.length), positions);
    if (normalStart !== NO_LAYER) {
      this.normals ??= buffer.addShape('vertices', FLOAT, 3);
      const normals = buffer.addRange(
        this.normals,
        pack.normals.data,
        normalStart,
        pointCount,
        fillNormals,
      );
      at = putInteger(text, NORMAL.put(text, at), normals);
    }
    if (uvStart !== NO_LAYER) {
      this.uvs ??= buffer.addShape('vertices', FLOAT, 2);
      const uvs = buffer.addRange(this.uvs, pack.uvs.data, uvStart, pointCount, fillUvs);
      at = putInteger(text, TEXCOORD.put(text, at), uvs);
    }
    this.corners ??= buffer.addShape('indices', UNSIGNED_SHORT, 1);
    const indices = buffer.addRange(
      this.corners,
      pack.indices.data,
      mesh.indexStart,
      mesh.cornerCount,
      copy,
    );
    at = putInteger(text, INDICES.put(text, at), indices);
    const material = this.materials.indexOf(mesh.material, uvStart === NO_LAYER ? 0 : 1);
    if (material !== undefined) at = putInteger(text, MATERIAL.put(text, at), material);
    out.length = MESH_END.put(text, at);
    return meshes.length - 1;
  }
}

/** Adds a node that has no more than a name, a mesh and a place. Returns its index. */
export function addLeaf(nodes: JsonList, name: string, mesh: number, place?: Vector3): number {
  const out = nodes.addText();
  const text = openNamed(out, name);
  let at = out.length;
  if (place) {
    at = TRANSLATION.put(text, at);
    for (let axis = 0; axis < 3; axis++) {
      at = putWord(text, at, String(place[axis]));
      at = axis < 2 ? BETWEEN.put(text, at) : LIST_END.put(text, at);
    }
  }
  out.length = NODE_END.put(text, putInteger(text, MESH.put(text, at), mesh));
  return nodes.length - 1;
}

/** Starts an object, with its name if it has one, and makes room for the rest. */
function openNamed(out: ByteWriter, name: string): DataView {
  if (!name) return out.byte(OPEN).open(ROOM);
  const text = out.open(name.length + ROOM);
  let at = NAME.put(text, out.length);
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === BACKSLASH)
      return out.text(`{"name":${JSON.stringify(name)},`).open(ROOM);
    text.setUint8(at++, code);
  }
  text.setUint8(at, QUOTE);
  text.setUint8(at + 1, COMMA);
  out.length = at + 2;
  return text;
}

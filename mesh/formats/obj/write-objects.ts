import type { Matrix } from '../../geometry/matrix.js';
import { transformMesh } from '../../geometry/transform.js';
import { trimSharedPoints, unifyVertices } from '../../geometry/vertices.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import { UniqueNames } from '../../io/files.js';
import { type Phrase, phrasesOf, putInteger } from '../../io/put-text.js';
import { linearToSrgb } from '../../scene/color.js';
import { cornerIndices, pick } from '../../scene/layers.js';
import { createMaterial, type Material } from '../../scene/material.js';
import {
  countPolygons,
  materialOf,
  polygonStart,
  type Layer,
  type Mesh,
} from '../../scene/mesh.js';
import type { SceneNode } from '../../scene/scene.js';
import { type Listed, ValueList, VertexList } from './value-lists.js';

const [LF, SPACE, SLASH] = Buffer.from('\n /');
const [FACE, LINE, POINT] = Buffer.from('flp');
const KEYWORDS = { polygons: FACE, lines: LINE, points: POINT };
const [POINT_ROW, UV_ROW, NORMAL_ROW] = ['v # # #\n', 'vt # #\n', 'vn # # #\n'].map(phrasesOf);

/** A corner is at most three numbers of ten digits, each after a space or a slash. */
const CORNER_ROOM = 33;

/** This many rows are written without a pause, which takes a few milliseconds. */
const SLICE = 1 << 14;

/** These give, for each corner of a mesh, the numbers in the file of its `v`, `vt` and `vn`. */
interface Corners {
  points: Uint32Array;
  uvs?: Uint32Array;
  normals?: Uint32Array;
}

/** Keeps a name from starting a new statement or a comment, and from continuing its line. */
function oneLine(name: string): string {
  return name
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(/\\$|#(?= |$)/g, '_');
}

/**
 * A colour sits on the `v` line, and so must belong to a control point, as must a point's normal.
 */
function toWritable(mesh: Mesh): Mesh {
  const { kind, colors } = mesh;
  const hasOwnIndices = colors && (colors.mapping !== 'controlPoint' || colors.indices);
  return hasOwnIndices || kind === 'points' ? unifyVertices(mesh) : trimSharedPoints(mesh);
}

function* inSlices(count: number, write: (from: number, to: number) => unknown): Iterable<void> {
  for (let from = 0; from < count; from += SLICE) {
    write(from, Math.min(from + SLICE, count));
    yield;
  }
}

/** Writes the statements of one object after another, and notes the materials that they use. */
export class ObjectWriter {
  readonly materials = new Map<Material, string>();
  private readonly objectNames = new UniqueNames();
  private readonly materialNames = new UniqueNames();
  /** OBJ cannot switch back to no material, so this one stands in. */
  private readonly plain = createMaterial({
    name: 'default',
    shading: 'lambert',
    baseColor: [0.8, 0.8, 0.8],
  });
  private material?: Material;
  private smoothingGroup = 0;
  private readonly vertices = new VertexList();
  private readonly uvs = new ValueList();
  private readonly normals = new ValueList();

  constructor(private readonly out: ByteWriter) {}

  /** Writes a node's meshes as one object, and yields after each slice of rows. */
  *writeObject({ name, meshes }: SceneNode, world: Matrix): Iterator<void> {
    this.out.text(`o ${this.objectNames.claim(oneLine(name || meshes[0].name) || 'object')}\n`);
    // Objects share nothing, so that an editor can move one without tearing another.
    for (const list of [this.vertices, this.uvs, this.normals]) list.restart();
    for (const mesh of meshes) yield* this.writeMesh(transformMesh(toWritable(mesh), world));
  }

  private *writeMesh(mesh: Mesh): Iterable<void> {
    const { kind, positions, colors, normals } = mesh;
    const uvs = mesh.uvSets.at(0);
    const { numbers, added } = this.vertices.add(mesh);
    yield* inSlices(added.length, (from, to) => {
      if (colors) this.writeColoredPoints(positions, colors, added.subarray(from, to));
      else this.out.rows(POINT_ROW, pick(positions, added.subarray(from, to), 3));
    });

    const corners: Corners = { points: pick(numbers, mesh.indices) };
    if (kind === 'polygons') {
      if (uvs) corners.uvs = yield* this.writeLayer(mesh, uvs, this.uvs, UV_ROW);
      if (normals)
        corners.normals = yield* this.writeLayer(mesh, normals, this.normals, NORMAL_ROW);
    } else if (kind === 'points' && normals) {
      // A `p` cannot name a normal, but scan software pairs each `v` with the next `vn`.
      const listed = this.normals.append(normals.values.length / 3);
      yield* this.writeValues(normals, listed, NORMAL_ROW);
    }
    yield* inSlices(countPolygons(mesh), (from, to) => this.writeElements(mesh, corners, from, to));
  }

  /** Writes the layer's new values, and returns the number in the file of each corner's. */
  private *writeLayer(
    mesh: Mesh,
    layer: Layer,
    list: ValueList,
    row: Phrase[],
  ): Generator<void, Uint32Array> {
    const listed = list.share(layer.values, layer.size);
    yield* this.writeValues(layer, listed, row);
    return pick(listed.numbers, cornerIndices(mesh, layer));
  }

  private writeValues({ values, size }: Layer, { added }: Listed, row: Phrase[]): Iterable<void> {
    return inSlices(added.length, (from, to) =>
      this.out.rows(row, pick(values, added.subarray(from, to), size)),
    );
  }

  private writeColoredPoints(positions: Float64Array, colors: Layer, points: Uint32Array): void {
    const { out } = this;
    for (const point of points) {
      out.text('v').decimals(positions, point * 3, 3);
      for (let part = point * 4; part < point * 4 + 3; part++)
        out.byte(SPACE).decimal(Math.round(linearToSrgb(colors.values[part]) * 1e6) / 1e6);
      out.byte(LF);
    }
  }

  private writeElements(mesh: Mesh, corners: Corners, from: number, to: number): void {
    const { out } = this;
    const { points, uvs, normals } = corners;
    const keyword = KEYWORDS[mesh.kind];
    for (let polygon = from, corner = polygonStart(mesh, from); polygon < to; polygon++) {
      this.enter(materialOf(mesh, polygon), mesh.smoothingGroups?.[polygon] ?? 0);
      const end = polygonStart(mesh, polygon + 1);
      const view = out.open((end - corner) * CORNER_ROOM + 16);
      let at = out.length;
      view.setUint8(at++, keyword);
      for (; corner < end; corner++) {
        view.setUint8(at++, SPACE);
        at = putInteger(view, at, points[corner] | 0);
        if (uvs || normals) view.setUint8(at++, SLASH);
        if (uvs) at = putInteger(view, at, uvs[corner] | 0);
        if (normals) {
          view.setUint8(at, SLASH);
          at = putInteger(view, at + 1, normals[corner] | 0);
        }
      }
      view.setUint8(at, LF);
      out.length = at + 1;
    }
  }

  /** States the material and the smoothing group of what follows, where they change. */
  private enter(material: Material | undefined, group: number): void {
    if (material !== this.material) this.useMaterial(material);
    if (group !== this.smoothingGroup)
      this.out.text(`s ${(this.smoothingGroup = group) || 'off'}\n`);
  }

  private useMaterial(material: Material | undefined): void {
    const used = material ?? this.plain;
    const name =
      this.materials.get(used) ?? this.materialNames.claim(oneLine(used.name) || 'material');
    this.materials.set(used, name);
    this.material = material;
    this.out.text(`usemtl ${name}\n`);
  }
}

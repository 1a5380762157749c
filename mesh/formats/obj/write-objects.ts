import { isIdentity, type Matrix } from '../../geometry/matrix.js';
import { transformMesh } from '../../geometry/transform.js';
import { unifyVertices } from '../../geometry/vertices.js';
import type { ByteWriter } from '../../io/byte-writer.js';
import { UniqueNames } from '../../io/files.js';
import { phrasesOf, putInteger, putThrice } from '../../io/put-text.js';
import { linearToSrgb } from '../../scene/color.js';
import { cornerIndices } from '../../scene/layers.js';
import { createMaterial, type Material } from '../../scene/material.js';
import {
  countPolygons,
  materialOf,
  polygonStart,
  type Layer,
  type Mesh,
} from '../../scene/mesh.js';
import { NO_LAYER, type PackedMesh } from '../../scene/packed-mesh.js';
import type { SceneNode } from '../../scene/scene.js';

const [LF, SPACE, SLASH] = Buffer.from('\n /');
const [FACE, LINE, POINT] = Buffer.from('flp');
const KEYWORDS = { polygons: FACE, lines: LINE, points: POINT };
const [POINT_ROW, UV_ROW, NORMAL_ROW] = ['v # # #\n', 'vt # #\n', 'vn # # #\n'].map(phrasesOf);

/** Rows that are written without a pause: a few milliseconds' worth. */
const SLICE = 1 << 14;

/** A name can neither start a new statement, nor a comment, nor continue its line. */
function oneLine(name: string): string {
  if (/^[\w.-]*$/.test(name)) return name;
  return name
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(/\\$|#(?= |$)/g, '_');
}

/** A colour sits on the `v` line, and lines and points have no layers but that. */
function toWritable(mesh: Mesh): Mesh {
  const { kind, colors, positions, indices } = mesh;
  const isLoose = colors && (colors.mapping !== 'controlPoint' || colors.indices);
  // A mesh may use a small part of control points that it shares with others.
  return isLoose || kind === 'points' || positions.length > indices.length * 3
    ? unifyVertices(mesh)
    : mesh;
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
  /** OBJ has no way back to no material. */
  private readonly plain = createMaterial({
    name: 'default',
    shading: 'lambert',
    baseColor: [0.8, 0.8, 0.8],
  });
  private material?: Material;
  private smoothingGroup = 0;
  /** The number that the next of each will have. */
  private next = { point: 1, uv: 1, normal: 1 };

  constructor(readonly out: ByteWriter) {}

  /** Returns what is left to do, if anything. Each step of that writes a slice of a mesh. */
  writeObject({ name, packed, meshes }: SceneNode, world: Matrix): Iterator<void> | undefined {
    if (!packed && meshes.length === 0) return undefined;
    const wanted = oneLine(name || (packed ?? meshes[0]).name) || 'object';
    this.out.text('o ').text(this.objectNames.claim(wanted)).byte(LF);
    if (!packed || packed.pointCount > packed.cornerCount || !isIdentity(world))
      return this.writeMeshes(packed ? [packed.view()] : meshes, world);
    this.writePacked(packed);
    return undefined;
  }

  private *writeMeshes(meshes: Mesh[], world: Matrix): Iterator<void> {
    for (const mesh of meshes) yield* this.write(transformMesh(toWritable(mesh), world));
  }

  private *write(mesh: Mesh): Iterable<void> {
    const { out } = this;
    const { positions, normals, colors } = mesh;
    const isFace = mesh.kind === 'polygons';
    const uvs = isFace ? mesh.uvSets.at(0) : undefined;
    yield* inSlices(positions.length / 3, (from, to) => {
      if (colors) this.writeColoredPoints(positions, colors, from, to);
      else out.rows(POINT_ROW, positions, from * 3, to * 3);
    });
    if (uvs) {
      const { values } = uvs;
      yield* inSlices(values.length / 2, (from, to) => out.rows(UV_ROW, values, from * 2, to * 2));
    }
    if (normals) {
      const { values } = normals;
      yield* inSlices(values.length / 3, (from, to) =>
        out.rows(NORMAL_ROW, values, from * 3, to * 3),
      );
    }
    const uvIndices = uvs && cornerIndices(mesh, uvs);
    const normalIndices = normals && isFace ? cornerIndices(mesh, normals) : undefined;
    yield* inSlices(countPolygons(mesh), (from, to) =>
      this.writeElements(mesh, from, to, uvIndices, normalIndices),
    );
    this.next.point += mesh.positions.length / 3;
    this.next.uv += (uvs?.values.length ?? 0) / 2;
    this.next.normal += (normals?.values.length ?? 0) / 3;
  }

  /** As `write` would its view, of which it makes no objects. */
  private writePacked(mesh: PackedMesh): void {
    const { out, next } = this;
    const { pack, pointCount, positionStart, uvStart, normalStart, indexStart } = mesh;
    const indices = pack.indices.data;
    const uvs = uvStart === NO_LAYER ? undefined : indices;
    const normals = normalStart === NO_LAYER ? undefined : indices;
    out.rows(POINT_ROW, pack.positions.data, positionStart, positionStart + pointCount * 3);
    if (uvs) out.rows(UV_ROW, pack.uvs.data, uvStart, uvStart + pointCount * 2);
    if (normals) out.rows(NORMAL_ROW, pack.normals.data, normalStart, normalStart + pointCount * 3);
    this.enter(mesh.material, 0);
    this.writeRows(FACE, 3, indexStart, indexStart + mesh.cornerCount, indices, uvs, normals);
    next.point += pointCount;
    next.uv += uvs ? pointCount : 0;
    next.normal += normals ? pointCount : 0;
  }

  private writeColoredPoints(
    positions: Float64Array,
    colors: Layer,
    from: number,
    to: number,
  ): void {
    const { out } = this;
    for (let point = from; point < to; point++) {
      out.text('v').decimals(positions, point * 3, 3);
      for (let part = 0; part < 3; part++) {
        out
          .byte(SPACE)
          .decimal(Math.round(linearToSrgb(colors.values[point * 4 + part]) * 1e6) / 1e6);
      }
      out.byte(LF);
    }
  }

  private writeElements(
    mesh: Mesh,
    from: number,
    to: number,
    uvs?: Uint32Array,
    normals?: Uint32Array,
  ): void {
    const { indices, polygonStarts: starts, smoothingGroups } = mesh;
    const keyword = KEYWORDS[mesh.kind];
    // Polygons of one size with nothing between them are written together.
    const most = (mesh.polygonMaterials ?? smoothingGroups) ? 1 : 256;
    for (let first = from; first < to;) {
      this.enter(materialOf(mesh, first), smoothingGroups ? smoothingGroups[first] : 0);
      const start = polygonStart(mesh, first);
      const size = polygonStart(mesh, first + 1) - start;
      const last = Math.min(first + most, to);
      let end = starts ? first + 1 : last;
      while (starts && end < last && starts[end + 1] - starts[end] === size) end++;
      this.writeRows(keyword, size, start, polygonStart(mesh, end), indices, uvs, normals);
      first = end;
    }
  }

  /** The corners from `start` to `end`, `size` to a row. */
  private writeRows(
    keyword: number,
    size: number,
    start: number,
    end: number,
    indices: Uint32Array,
    uvs?: Uint32Array,
    normals?: Uint32Array,
  ): void {
    const { out } = this;
    const { point, uv, normal } = this.next;
    const view = out.open((end - start) * 35 + 16);
    const isAligned = uvs === indices && normals === indices && uv === point && normal === point;
    let at = out.length;
    for (let corner = start; corner < end;) {
      view.setUint8(at++, keyword);
      for (const rowEnd = corner + size; corner < rowEnd; corner++) {
        view.setUint8(at++, SPACE);
        const number = (point + indices[corner]) | 0;
        if (isAligned && number < 1e7) {
          at = putThrice(view, at, number, SLASH);
          continue;
        }
        at = putInteger(view, at, number);
        if (uvs || normals) view.setUint8(at++, SLASH);
        if (uvs) at = putInteger(view, at, (uv + uvs[corner]) | 0);
        if (normals) {
          view.setUint8(at, SLASH);
          at = putInteger(view, at + 1, (normal + normals[corner]) | 0);
        }
      }
      view.setUint8(at++, LF);
    }
    out.length = at;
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

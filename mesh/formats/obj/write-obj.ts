import type { Matrix } from '../../geometry/matrix.js';
import { transformMesh } from '../../geometry/transform.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { ByteWriter } from '../../io/byte-writer.js';
import { safeName, stemOf, UniqueNames, type MeshFile } from '../../io/files.js';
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
import type { Scene, SceneNode } from '../../scene/scene.js';
import { walkScene } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { writeMtl } from './write-mtl.js';

const [LF, SPACE, SLASH] = Buffer.from('\n /');
const KEYWORDS = { polygons: 'f', lines: 'l', points: 'p' };
const [POINT_ROW, UV_ROW, NORMAL_ROW] = ['v # # #\n', 'vt # #\n', 'vn # # #\n'].map(phrasesOf);

/** Writes an object for each node that has meshes, with the transforms baked in. */
export async function writeObj(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const nodes: SceneNode[] = [];
  const worlds: Matrix[] = [];
  let room = 0;
  let hasMaterials = false;
  let hasAlpha = false;
  walkScene(scene, (node, world) => {
    const { meshes, packed } = node;
    if (!packed && meshes.length === 0) return;
    nodes.push(node);
    worlds.push(world);
    if (packed) {
      room += roomFor(packed.pointCount, packed.cornerCount);
      hasMaterials ||= packed.material !== undefined;
      return;
    }
    for (const { positions, indices, materials, colors } of meshes) {
      room += roomFor(positions.length / 3, indices.length);
      hasMaterials ||= materials.length > 0;
      hasAlpha ||= !!colors?.values.some((value, i) => i % 4 === 3 && value < 1);
    }
  });
  const library = `${safeName(stemOf(context.name), 'model')}.mtl`;
  const writer = new ObjWriter(new ByteWriter(room));
  if (hasMaterials) writer.out.text(`mtllib ${library}\n`);

  const names = new UniqueNames();
  nodes.forEach((node, i) => {
    if (i % 256 === 0 || !node.packed) context.progress(i / nodes.length);
    const meshes = node.packed ? [node.packed.view()] : node.meshes;
    const name = names.claim(oneLine(node.name || meshes[0].name) || 'object');
    writer.out.text('o ').text(name).byte(LF);
    meshes.forEach((mesh) => writer.write(transformMesh(toWritable(mesh), worlds[i])));
  });
  if (hasAlpha) {
    context.warnings.add('VERTEX_COLORS_DROPPED', 'OBJ cannot hold the alpha of vertex colours.');
  }
  const main = { name: context.name, bytes: writer.out.finish() };
  return hasMaterials ? [main, ...(await writeMtl(library, writer.materials, context))] : [main];
}

/** Enough bytes for nearly any mesh of that size. */
function roomFor(pointCount: number, cornerCount: number): number {
  return pointCount * 150 + cornerCount * 32 + 200;
}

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

class ObjWriter {
  readonly materials = new Map<Material, string>();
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

  write(mesh: Mesh): void {
    const { normals } = mesh;
    const isFace = mesh.kind === 'polygons';
    const uvs = isFace ? mesh.uvSets.at(0) : undefined;
    if (mesh.colors) this.writeColoredPoints(mesh.positions, mesh.colors);
    else this.out.rows(POINT_ROW, mesh.positions);
    if (uvs) this.out.rows(UV_ROW, uvs.values);
    if (normals) this.out.rows(NORMAL_ROW, normals.values);
    this.writeElements(
      mesh,
      uvs && cornerIndices(mesh, uvs),
      normals && isFace ? cornerIndices(mesh, normals) : undefined,
    );
    this.next.point += mesh.positions.length / 3;
    this.next.uv += (uvs?.values.length ?? 0) / 2;
    this.next.normal += (normals?.values.length ?? 0) / 3;
  }

  private writeColoredPoints(positions: Float64Array, colors: Layer): void {
    const { out } = this;
    for (let point = 0; point < positions.length / 3; point++) {
      out.text('v').decimals(positions, point * 3, 3);
      for (let part = 0; part < 3; part++) {
        out
          .byte(SPACE)
          .decimal(Math.round(linearToSrgb(colors.values[point * 4 + part]) * 1e6) / 1e6);
      }
      out.byte(LF);
    }
  }

  private writeElements(mesh: Mesh, uvs?: Uint32Array, normals?: Uint32Array): void {
    const { out } = this;
    const { smoothingGroups } = mesh;
    for (let polygon = 0, count = countPolygons(mesh); polygon < count;) {
      const material = materialOf(mesh, polygon);
      if (material !== this.material) this.useMaterial(material);
      const group = smoothingGroups ? smoothingGroups[polygon] : 0;
      if (group !== this.smoothingGroup) out.text(`s ${(this.smoothingGroup = group) || 'off'}\n`);

      // Polygons with nothing between them are written together.
      const alone = mesh.polygonMaterials ?? smoothingGroups;
      const end = alone ? polygon + 1 : Math.min(polygon + 256, count);
      this.writePolygons(mesh, polygon, end, uvs, normals);
      polygon = end;
    }
  }

  private writePolygons(
    mesh: Mesh,
    first: number,
    last: number,
    uvs?: Uint32Array,
    normals?: Uint32Array,
  ): void {
    const { out } = this;
    const { point, uv, normal } = this.next;
    const { indices } = mesh;
    const keyword = KEYWORDS[mesh.kind].charCodeAt(0);
    let corner = polygonStart(mesh, first);
    const size = mesh.polygonStarts ? 0 : polygonStart(mesh, 1);
    const view = out.open((polygonStart(mesh, last) - corner) * 35 + 16);
    const isAligned = uvs === indices && normals === indices && uv === point && normal === point;
    let at = out.length;
    for (let polygon = first; polygon < last; polygon++) {
      view.setUint8(at++, keyword);
      for (
        const end = size ? corner + size : polygonStart(mesh, polygon + 1);
        corner < end;
        corner++
      ) {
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

  private useMaterial(material: Material | undefined): void {
    const used = material ?? this.plain;
    const name =
      this.materials.get(used) ?? this.materialNames.claim(oneLine(used.name) || 'material');
    this.materials.set(used, name);
    this.material = material;
    this.out.text(`usemtl ${name}\n`);
  }
}

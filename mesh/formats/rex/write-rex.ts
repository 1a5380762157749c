import type { WarningCode, Warnings } from '../../checks/warnings.js';
import { FLOAT32_WARNING_REACH, losesDetailAsFloat32 } from '../../geometry/bounds.js';
import { writeUnitVectors } from '../../geometry/complete-normals.js';
import { translation } from '../../geometry/matrix.js';
import { transformPoints } from '../../geometry/transform.js';
import { toPngOrJpeg } from '../../images/pixels.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { viewOf } from '../../io/text.js';
import { clampUnit, linearToSrgb } from '../../scene/color.js';
import { pick } from '../../scene/layers.js';
import { createMaterial, type Image, type Material, shininessOf } from '../../scene/material.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import type { WriteContext } from '../format.js';
import {
  BlockType,
  FILE_HEADER_SIZE,
  MAGIC,
  MATERIAL_SLOTS,
  MESH_HEADER_SIZE,
  MESH_NAME_SIZE,
  MAX_BLOCKS,
  NONE,
  PLACEHOLDER_SYSTEM,
} from './layout.js';
import { chooseOrigin, groupPieces, listPieces, toPolylines } from './pieces.js';

/** The vendor's viewer has no default material, so a mesh without one gets this. */
const DEFAULT_MATERIAL = createMaterial({ shading: 'lambert' });
const ENCODINGS: Record<string, number> = { 'image/jpeg': 1, 'image/png': 2 };

/** Writes only the block types 0 to 5, which all of the vendor's readers take. */
export async function writeRex(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const { warnings } = context;
  const pieces = listPieces(scene, context.limits);
  const origin = chooseOrigin(pieces);
  if (origin) {
    const shift = translation(-origin[0], -origin[1], -origin[2]);
    for (const piece of pieces) piece.positions = transformPoints(piece.positions, shift);
    warnings.add(
      'ORIGIN_MOVED',
      `REX holds 32-bit numbers, so the model is measured from (${origin.join(', ')}), which is stored as its offset.`,
    );
  }
  warnOfLosses(pieces, warnings);

  const room = pieces.reduce(
    (sum, it) => sum + it.positions.length * 15 + it.indices.length * 4 + 256,
    0,
  );
  const file = new RexFile(origin ?? PLACEHOLDER_SYSTEM.offset, room + 4096);
  const materialIds = new Map<Material, bigint>();
  const imageIds = new Map<Image | undefined, bigint>([[undefined, NONE]]);
  for (const {
    kind,
    materials: [material = DEFAULT_MATERIAL],
  } of pieces) {
    if (kind !== 'polygons' || materialIds.has(material)) continue;
    const images = MATERIAL_SLOTS.map((slot) => material.textures[slot]?.image);
    for (const image of images) {
      if (!image || imageIds.has(image)) continue;
      const portable = await toPngOrJpeg(image, context);
      imageIds.set(image, portable ? file.addImage(portable) : NONE);
    }
    materialIds.set(
      material,
      file.addMaterial(
        material,
        images.map((it) => imageIds.get(it) ?? NONE),
      ),
    );
  }

  const lines = pieces
    .filter(({ kind }) => kind === 'lines')
    .flatMap((piece) => toPolylines(piece).map((points) => ({ piece, points })));
  const others = pieces.filter(({ kind }) => kind !== 'lines');
  const groups = groupPieces(others, MAX_BLOCKS - file.blockCount - lines.length);
  if (groups.length < others.length) {
    warnings.add(
      'HIERARCHY_FLATTENED',
      'REX holds 65,535 blocks, so meshes are merged by material and lose their names.',
    );
  }
  groups.forEach((group, i) => {
    context.progress(i / groups.length);
    if (group[0].kind === 'points') file.addPoints(group);
    else file.addMesh(group, materialIds.get(group[0].materials[0] ?? DEFAULT_MATERIAL) ?? NONE);
  });
  for (const { piece, points } of lines) file.addLine(piece, points);
  return [{ name: context.name, bytes: file.finish() }];
}

const LOSSES: [WarningCode, string, (piece: Mesh) => unknown][] = [
  [
    'PRECISION_LOST',
    'coordinates this large without rounding',
    (it) => losesDetailAsFloat32(it.positions, FLOAT32_WARNING_REACH),
  ],
  [
    'VERTEX_COLORS_DROPPED',
    'the alpha of vertex colours',
    (it) => it.colors?.values.some((value, i) => i % 4 === 3 && value < 1),
  ],
  [
    'VERTEX_COLORS_DROPPED',
    'more than one colour to a line',
    (it) => it.kind === 'lines' && it.colors,
  ],
  ['MATERIAL_APPROXIMATED', 'emission', (it) => it.materials[0]?.emissive.some(Boolean)],
  [
    'MATERIAL_APPROXIMATED',
    'two-sided surfaces, so their backs are hidden',
    (it) => it.materials[0]?.doubleSided,
  ],
];

function warnOfLosses(pieces: Mesh[], warnings: Warnings): void {
  for (const [code, what, found] of LOSSES) {
    if (pieces.some(found)) warnings.add(code, `REX cannot hold ${what}.`);
  }
}

class RexFile {
  blockCount = 0;
  private readonly out: ByteWriter;
  private readonly dataStart: number;

  constructor(offset: number[], capacity: number) {
    const { srid, authority } = PLACEHOLDER_SYSTEM;
    const out = (this.out = new ByteWriter(capacity).text(MAGIC).uint16(1));
    out.bytes(new Uint8Array(FILE_HEADER_SIZE - out.length));
    out.uint32(srid).uint16(authority.length).text(authority).bytes(Float32Array.from(offset));
    this.dataStart = out.length;
  }

  addImage({ mediaType, bytes }: Image): bigint {
    return this.block(BlockType.image, (out) => out.uint32(ENCODINGS[mediaType]).bytes(bytes));
  }

  addMaterial(material: Material, imageIds: bigint[]): bigint {
    return this.block(BlockType.material, (out) => {
      MATERIAL_SLOTS.forEach((slot, i) => out.bytes(toSrgb(material[slot], 3)).uint64(imageIds[i]));
      out
        .float32(shininessOf(material))
        .float32(material.alphaMode === 'opaque' ? 1 : material.opacity);
    });
  }

  /** All of the pieces have the same layers. */
  addMesh(pieces: Mesh[], materialId: bigint): void {
    const [{ normals, uvSets, colors }] = pieces;
    const vertices = countVertices(pieces);
    const triangles = pieces.reduce((sum, { indices }) => sum + indices.length / 3, 0);
    const counts = [
      vertices,
      ...[normals, uvSets[0], colors].map((it) => (it ? vertices : 0)),
      triangles,
    ];
    // The C library ignores the length and looks for a zero, so one byte is kept for that.
    const name = Buffer.alloc(MESH_NAME_SIZE);
    const nameLength = name.write(pieces.length === 1 ? pieces[0].name : '', 0, MESH_NAME_SIZE - 1);

    this.block(BlockType.mesh, (out) => {
      out.uint16(0).uint16(0).bytes(Uint32Array.from(counts));
      let start = MESH_HEADER_SIZE;
      [12, 12, 8, 12, 12].forEach((size, i) => {
        out.uint32(start);
        start += size * counts[i];
      });
      out.uint64(materialId).uint16(nameLength).bytes(name);
      for (const { positions } of pieces) out.bytes(new Float32Array(positions));
      for (const { values } of pieces.flatMap((piece) => piece.normals ?? [])) {
        const units = new Float32Array(values.length);
        writeUnitVectors(values, units, 0, 3);
        out.bytes(units);
      }
      for (const { values } of pieces.flatMap((piece) => piece.uvSets)) out.bytes(values);
      for (const { values } of pieces.flatMap((piece) => piece.colors ?? []))
        out.bytes(toSrgb(values, 4));
      let first = 0;
      for (const { positions, indices } of pieces) {
        out.bytes(first === 0 ? indices : indices.map((index) => first + index));
        first += positions.length / 3;
      }
    });
  }

  /** Points have no material in REX, so the material's colour is given to each point. */
  addPoints(pieces: Mesh[]): void {
    const [
      {
        colors,
        materials: [material],
      },
    ] = pieces;
    const count = countVertices(pieces);
    this.block(BlockType.points, (out) => {
      out.uint32(count).uint32(colors || material ? count : 0);
      for (const { positions } of pieces) out.bytes(new Float32Array(positions));
      for (const { values } of pieces.flatMap((piece) => piece.colors ?? []))
        out.bytes(toSrgb(values, 4));
      const flat = !colors && material && toSrgb(material.baseColor, 3);
      for (let i = 0; flat && i < count; i++) out.bytes(flat);
    });
  }

  addLine(
    { positions, colors, materials: [material = DEFAULT_MATERIAL] }: Mesh,
    points: Uint32Array,
  ): void {
    const color = colors?.values.subarray(points[0] * 4, points[0] * 4 + 4) ?? [
      ...material.baseColor,
      material.opacity,
    ];
    this.block(BlockType.lines, (out) => {
      out.bytes(toSrgb(color, 4)).float32(color[3]).uint32(points.length);
      out.bytes(new Float32Array(pick(positions, points, 3)));
    });
  }

  finish(): Uint8Array {
    const bytes = this.out.finish();
    const header = viewOf(bytes);
    header.setUint16(10, this.blockCount, true);
    header.setUint16(12, this.dataStart, true);
    header.setBigUint64(14, BigInt(bytes.length - this.dataStart), true);
    return bytes;
  }

  /** Returns the block's id. Ids start at 1, since a node takes 0 to mean nothing. */
  private block(type: number, writePayload: (out: ByteWriter) => void): bigint {
    const { out } = this;
    const id = BigInt(++this.blockCount);
    const sizeAt = out.uint16(type).uint16(1).length;
    const start = out.uint32(0).uint64(id).length;
    writePayload(out);
    viewOf(out.finish()).setUint32(sizeAt, out.length - start, true);
    return id;
  }
}

function countVertices(pieces: Mesh[]): number {
  return pieces.reduce((sum, { positions }) => sum + positions.length / 3, 0);
}

/** Converts linear colours of `size` numbers each into sRGB triples. */
function toSrgb(colors: ArrayLike<number>, size: number): Float32Array {
  const result = new Float32Array((colors.length / size) * 3);
  for (let i = 0; i < result.length; i++) {
    result[i] = linearToSrgb(clampUnit(colors[Math.floor(i / 3) * size + (i % 3)]));
  }
  return result;
}

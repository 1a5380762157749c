import { setImmediate } from 'node:timers/promises';
import { losesDetailAsFloat32 } from '../../geometry/bounds.js';
import { completeNormals } from '../../geometry/complete-normals.js';
import { transformMesh } from '../../geometry/transform.js';
import { polygonNormal, triangulate } from '../../geometry/triangulate.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { packColor } from '../../scene/color.js';
import { countPolygons, createMesh, polygonStart, type Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { listPlacements, memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';

const NEWLINE = 10;
/** This many vertices fit one piece of a drained file. */
const BATCH_VERTICES = 4096;

interface Layout {
  doubles: boolean;
  normals: boolean;
  uvs: boolean;
  colors: boolean;
}

/** Writes all the meshes as one, with the transforms baked in. */
export async function writePly(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const placements = listPlacements(scene);
  const any = (has: (mesh: Mesh) => unknown): boolean => placements.some(({ mesh }) => has(mesh));
  const normals = any((mesh) => mesh.normals);
  const prepared = memoize((mesh: Mesh) => prepare(mesh, normals));
  // Each pass places the meshes anew, as holding every instance would take far more than the file.
  const each = (visit: (mesh: Mesh) => void): void =>
    placements.forEach(({ mesh, world }) => visit(transformMesh(prepared(mesh), world)));

  const layout = {
    doubles: false,
    normals,
    uvs: any((mesh) => mesh.uvSets[0]),
    colors: any((mesh) => mesh.colors),
  };
  const counts = { vertices: 0, polygons: 0, lines: 0, points: 0 };
  each((mesh) => {
    layout.doubles ||= losesDetailAsFloat32(mesh.positions);
    if (counts.vertices === 0 && !context.ascii)
      layout.doubles ||= startsWithNewline(mesh.positions[0]);
    counts.vertices += mesh.positions.length / 3;
    counts[mesh.kind] += countPolygons(mesh);
  });
  if (counts.points > 0 && counts.polygons + counts.lines > 0) {
    context.warnings.add(
      'POINTS_DROPPED',
      'Beside faces or lines, PLY holds points only as unused vertices, which most readers drop.',
    );
  }

  const out = new ByteWriter(
    (counts.vertices * 48 + counts.polygons * 17) * (context.ascii ? 3 : 1) + 1024,
    context.drain,
  );
  out.text(describe(layout, counts, context.ascii));
  const rows = context.ascii ? new TextRows(out) : new BinaryRows(out);
  let start = context.ascii ? -1 : out.length;
  for (const { mesh: source, world } of placements) {
    const mesh = transformMesh(prepared(source), world);
    for (let first = 0, count = mesh.positions.length / 3; first < count; first += BATCH_VERTICES) {
      rows.vertices(mesh, layout, first, Math.min(first + BATCH_VERTICES, count));
      // The last bit of a double is a nanometre at most, anywhere on Earth.
      if (start > 0 && out.finish()[start] === NEWLINE) out.finish()[start]++;
      start = -1;
      if (context.drain && first > 0) await setImmediate();
    }
  }
  context.progress(0.6);
  for (const kind of ['polygons', 'lines']) {
    let first = 0;
    each((mesh) => {
      if (mesh.kind === kind) writeElements(mesh, first, rows);
      first += mesh.positions.length / 3;
    });
  }
  return [{ name: context.name, bytes: out.finish() }];
}

/**
 * assimp 5 takes such a first byte for part of the header's line end, and misreads all the rest.
 * As a double, the number starts otherwise or can be nudged to.
 */
function startsWithNewline(float: number): boolean {
  return new ByteWriter(4).float32(float).finish()[0] === NEWLINE;
}

/** Every vertex of a file has the same properties, so a mesh without normals may need them. */
function prepare(source: Mesh, needsNormals: boolean): Mesh {
  const { kind, positions, indices, polygonStarts, normals, colors } = source;
  let mesh = createMesh({
    kind,
    positions,
    indices,
    polygonStarts,
    normals,
    colors,
    uvSets: source.uvSets.slice(0, 1),
  });
  if (needsNormals && !normals && kind === 'polygons') {
    const values = new Float32Array(countPolygons(mesh) * 3);
    mesh = completeNormals({ ...mesh, normals: { mapping: 'polygon', size: 3, values } }, false);
  }
  return unifyVertices(canBeFanned(mesh) ? mesh : triangulate(mesh));
}

/** Most PLY readers cut a polygon as a fan, and count its corners in one byte. */
function canBeFanned({
  positions,
  indices,
  polygonStarts: starts = new Uint32Array(),
}: Mesh): boolean {
  for (let polygon = 0; polygon < starts.length - 1; polygon++) {
    const [start, end] = [starts[polygon], starts[polygon + 1]];
    if (end - start > 255) return false;
    const [x, y, z] = polygonNormal(positions, indices, start, end);
    for (let corner = start + 2; corner < end && end - start > 3; corner++) {
      const blade = polygonNormal(positions, [
        indices[start],
        indices[corner - 1],
        indices[corner],
      ]);
      if (blade[0] * x + blade[1] * y + blade[2] * z < 0) return false;
    }
  }
  return true;
}

function describe(
  layout: Layout,
  counts: Record<'vertices' | 'polygons' | 'lines', number>,
  ascii: boolean,
): string {
  const properties = (type: string, names: string): string[] =>
    names.split(' ').map((name) => `property ${type} ${name}`);
  return [
    'ply',
    `format ${ascii ? 'ascii' : 'binary_little_endian'} 1.0`,
    `element vertex ${counts.vertices}`,
    ...properties(layout.doubles ? 'double' : 'float', 'x y z'),
    ...(layout.normals ? properties('float', 'nx ny nz') : []),
    ...(layout.uvs ? properties('float', 's t') : []),
    ...(layout.colors ? properties('uchar', 'red green blue alpha') : []),
    ...(counts.polygons
      ? [`element face ${counts.polygons}`, 'property list uchar int vertex_indices']
      : []),
    ...(counts.lines
      ? [`element edge ${counts.lines}`, ...properties('int', 'vertex1 vertex2')]
      : []),
    'end_header\n',
  ].join('\n');
}

function writeElements(mesh: Mesh, firstVertex: number, rows: Rows): void {
  for (let polygon = 0, corner = 0, count = countPolygons(mesh); polygon < count; polygon++) {
    const end = polygonStart(mesh, polygon + 1);
    if (mesh.kind === 'polygons') rows.byte(end - corner);
    while (corner < end) rows.index(firstVertex + mesh.indices[corner++]);
    rows.end();
  }
}

type Rows = TextRows | BinaryRows;

class BinaryRows {
  constructor(private readonly out: ByteWriter) {}

  byte = (value: number): unknown => this.out.byte(value);
  index = (value: number): unknown => this.out.uint32(value);
  end = (): unknown => this.out;

  vertices(
    { positions, normals, colors, uvSets }: Mesh,
    layout: Layout,
    first: number,
    end: number,
  ): void {
    const view = this.out.open((end - first) * 48);
    const [directions, uvs, tints] = [normals?.values, uvSets.at(0)?.values, colors?.values];
    let at = this.out.length;
    for (let vertex = first; vertex < end; vertex++) {
      for (let i = vertex * 3; i < vertex * 3 + 3; i++, at += layout.doubles ? 8 : 4) {
        if (layout.doubles) view.setFloat64(at, positions[i], true);
        else view.setFloat32(at, positions[i], true);
      }
      for (let i = 0; layout.normals && i < 3; i++, at += 4)
        view.setFloat32(at, directions ? directions[vertex * 3 + i] : 0, true);
      for (let i = 0; layout.uvs && i < 2; i++, at += 4)
        view.setFloat32(at, uvs ? uvs[vertex * 2 + i] : 0, true);
      if (layout.colors) view.setInt32((at += 4) - 4, packColor(tints, vertex), true);
    }
    this.out.length = at;
  }
}

/** Puts a space after each number, and turns a row's last one into its line end. */
class TextRows {
  constructor(private readonly out: ByteWriter) {}

  byte = (value: number): unknown => this.out.integer(value).byte(32);
  index = this.byte;
  float = (value: number): unknown =>
    this.double(Math.abs(value) < 1000 ? Math.fround(value) : value);
  double = (value: number): unknown => this.out.decimal(value).byte(32);
  end = (): unknown => {
    this.out.length--;
    return this.out.byte(10);
  };

  vertices(
    { positions, normals, colors, uvSets: [uvs] }: Mesh,
    layout: Layout,
    first: number,
    end: number,
  ): void {
    for (let vertex = first; vertex < end; vertex++) {
      for (let i = vertex * 3; i < vertex * 3 + 3; i++) {
        if (layout.doubles) this.double(positions[i]);
        else this.float(positions[i]);
      }
      for (let i = 0; layout.normals && i < 3; i++)
        this.float(normals ? normals.values[vertex * 3 + i] : 0);
      for (let i = 0; layout.uvs && i < 2; i++) this.float(uvs ? uvs.values[vertex * 2 + i] : 0);
      const color = packColor(colors?.values, vertex);
      for (let i = 0; layout.colors && i < 4; i++) this.byte((color >>> (i * 8)) & 255);
      this.end();
    }
  }
}

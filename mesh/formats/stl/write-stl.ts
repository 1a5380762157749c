import { checkLimit } from '../../checks/limits.js';
import { FLOAT32_WARNING_REACH, losesDetailAsFloat32 } from '../../geometry/bounds.js';
import { IDENTITY, type Matrix, multiply, translation } from '../../geometry/matrix.js';
import { transformMesh, transformPoints } from '../../geometry/transform.js';
import { triangulate } from '../../geometry/triangulate.js';
import { trimSharedPoints, unifyVertices } from '../../geometry/vertices.js';
import { ByteWriter } from '../../io/byte-writer.js';
import { type MeshFile, safeName, stemOf } from '../../io/files.js';
import { viewOf } from '../../io/text.js';
import { METRES } from '../../operations/units.js';
import { countTriangles, createMesh, type Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { listPlacements, memoize, type Placement } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { chooseOrigin } from './origin.js';

export function writeStl(scene: Scene, context: WriteContext): MeshFile[] {
  const { name, ascii, options, limits, progress } = context;
  const all = listPlacements(scene);
  const count = all.reduce((sum, { mesh }) => sum + countTriangles(mesh), 0);
  checkLimit(limits, 'bytes', ascii ? count * 100 : 84 + count * 50, 'The STL file');
  const bare = memoize(toBareTriangles);
  const placements = all.map((placement) => ({ ...placement, mesh: bare(placement.mesh) }));
  const unit = options.outputUnit ?? (scene.unitless ? undefined : 'METER');
  const metres = unit && METRES[unit];
  const shift = ascii ? IDENTITY : shiftToOrigin(placements, metres, context);
  function* placed(): Iterable<Mesh> {
    for (const [i, { mesh, world }] of placements.entries()) {
      progress(i / placements.length);
      yield transformMesh(mesh, multiply(shift, world));
    }
  }
  const bytes = ascii
    ? writeAscii(placed(), count, name)
    : writeBinary(placed(), count, metres, context);
  return [{ name, bytes }];
}

function toBareTriangles({ positions, indices, polygonStarts }: Mesh): Mesh {
  const mesh = trimSharedPoints(createMesh({ positions, indices, polygonStarts }));
  // A point that is not used must have no say in the origin.
  return triangulate(losesDetailAsFloat32(mesh.positions) ? unifyVertices(mesh) : mesh);
}

/** Returns the matrix that brings a distant model to the origin, and warns if it moves anything. */
function shiftToOrigin(
  placements: Placement[],
  metres: number | undefined,
  { warnings }: WriteContext,
): Matrix {
  const origin = chooseOrigin(function* () {
    for (const { mesh, world } of placements) yield transformPoints(mesh.positions, world);
  }, metres);
  if (!origin) return IDENTITY;
  warnings.add(
    'ORIGIN_MOVED',
    `Binary STL holds 32-bit numbers, so the model is measured from (${origin.join(', ')}). Add that to each point to put it back, or write ASCII.`,
  );
  return translation(-origin[0], -origin[1], -origin[2]);
}

function writeBinary(
  meshes: Iterable<Mesh>,
  count: number,
  metres: number | undefined,
  { warnings }: WriteContext,
): Uint8Array {
  const bytes = Buffer.alloc(84 + count * 50);
  // Some readers take a header that starts with "solid" for text.
  bytes.write('Binary STL by Sitegraph'.padEnd(80));
  bytes.writeUInt32LE(count, 80);
  const view = viewOf(bytes);
  let at = 84;
  for (const mesh of meshes) {
    if (losesDetailAsFloat32(mesh.positions, FLOAT32_WARNING_REACH / (metres ?? 1))) {
      warnings.add(
        'PRECISION_LOST',
        'The model is so wide that the 32-bit numbers of binary STL round its coordinates. Write ASCII to keep them.',
      );
    }
    at = writeRecords(view, at, mesh);
  }
  return bytes;
}

function writeRecords(view: DataView, start: number, { positions, indices }: Mesh): number {
  const normal = new Float32Array(3);
  let at = start;
  for (let first = 0; first < indices.length; first += 3, at += 2) {
    findNormal(positions, indices, first, normal);
    for (let axis = 0; axis < 3; axis++, at += 4) view.setFloat32(at, normal[axis], true);
    for (let corner = first; corner < first + 3; corner++, at += 12) {
      const point = indices[corner] * 3;
      view.setFloat32(at, positions[point], true);
      view.setFloat32(at + 4, positions[point + 1], true);
      view.setFloat32(at + 8, positions[point + 2], true);
    }
  }
  return at;
}

/** Writes a single solid, since many readers stop after the first. */
function writeAscii(meshes: Iterable<Mesh>, count: number, name: string): Uint8Array {
  const solid = safeName(stemOf(name), 'model');
  const out = new ByteWriter(count * 320 + 512).text(`solid ${solid}\n`);
  const normal = new Float32Array(3);
  for (const { positions, indices } of meshes) {
    for (let first = 0; first < indices.length; first += 3) {
      findNormal(positions, indices, first, normal);
      out.text('facet normal').decimals(normal).text('\n outer loop\n');
      for (let corner = first; corner < first + 3; corner++) {
        out
          .text('  vertex')
          .decimals(positions, indices[corner] * 3, 3)
          .byte(10);
      }
      out.text(' endloop\nendfacet\n');
    }
  }
  return out.text(`endsolid ${solid}\n`).finish();
}

/** Writes a triangle's normal into `unit`, or zero if it has no area. */
function findNormal(
  p: Float64Array,
  indices: Uint32Array,
  first: number,
  unit: Float32Array,
): void {
  const a = indices[first] * 3;
  const b = indices[first + 1] * 3;
  const c = indices[first + 2] * 3;
  const x =
    (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
  const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
  const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
  const scale = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
  unit[0] = x * scale;
  unit[1] = y * scale;
  unit[2] = z * scale;
}

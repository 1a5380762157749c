// Writes LAS 1.2, which every reader takes: metres with Z up, in point format 2, or 0 if there is
// no colour.
import { boundsOf } from '../../geometry/bounds.js';
import type { Vector3 } from '../../geometry/matrix.js';
import { transformPoints } from '../../geometry/transform.js';
import { unifyVertices } from '../../geometry/vertices.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { packColor } from '../../scene/color.js';
import { createMesh, type Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { listPlacements, memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { HEADER_BYTES, RECORD_BYTES } from './header.js';

const FINEST_EXPONENT = -6;
const MILLIMETRE = 0.001;
/** This marks a point as the first return of one. */
const ONLY_RETURN = 0b001_001;

/** The offset and bounds are in the file's own axes. */
interface Layout {
  pointFormat: 0 | 2;
  pointCount: number;
  scale: number;
  offset: Vector3;
  min: Vector3;
  max: Vector3;
}

export function writeLas(scene: Scene, context: WriteContext): MeshFile[] {
  const unified = memoize(({ kind, positions, indices, colors }: Mesh) =>
    unifyVertices(createMesh({ kind, positions, indices, colors })),
  );
  const placements = listPlacements(scene);
  // Each pass places the clouds anew, as holding every instance would take more than the file.
  function* clouds(): Iterable<Mesh> {
    for (const { mesh, world } of placements)
      yield { ...unified(mesh), positions: transformPoints(unified(mesh).positions, world) };
  }

  const layout = layoutOf(clouds());
  if (layout.scale > MILLIMETRE) {
    const message = `The cloud is so wide that LAS holds its points only to ${layout.scale} m.`;
    context.warnings.add('PRECISION_LOST', message);
  }
  const out = new ByteWriter(HEADER_BYTES + layout.pointCount * RECORD_BYTES[layout.pointFormat]);
  out.bytes(headerOf(layout));
  for (const cloud of clouds()) writePoints(cloud, layout, out);
  return [{ name: context.name, bytes: out.finish() }];
}

/** Chooses the middle as the offset, and the finest power of ten at which every point then fits. */
function layoutOf(clouds: Iterable<Mesh>): Layout {
  let bounds = boundsOf(new Float64Array());
  let [pointCount, hasColor] = [0, false];
  for (const { positions, indices, colors } of clouds) {
    bounds = boundsOf(positions, bounds);
    pointCount += indices.length;
    hasColor ||= !!colors;
  }
  const low: Vector3 = [bounds.min[0], -bounds.max[2], bounds.min[1]];
  const high: Vector3 = [bounds.max[0], -bounds.min[2], bounds.max[1]];
  const offset = low.map((least, axis) => Math.round((least + high[axis]) / 2) + 0) as Vector3;
  const reach = Math.max(...high.map((most, axis) => (most - low[axis]) / 2 + 1));
  const exponent = Math.max(Math.ceil(Math.log10(reach / 2e9)), FINEST_EXPONENT);
  const scale = Number(`1e${exponent}`);
  const rounded = (point: Vector3): Vector3 =>
    point.map((part, i) => Math.round((part - offset[i]) / scale) * scale + offset[i]) as Vector3;
  const pointFormat = hasColor ? 2 : 0;
  return { pointFormat, pointCount, scale, offset, min: rounded(low), max: rounded(high) };
}

/** The header has no date, so that the same model always gives the same bytes. */
function headerOf({ pointFormat, pointCount, scale, offset, min, max }: Layout): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('LASF');
  header.set([1, 2], 24);
  header.write('OTHER', 26);
  header.write('Sitegraph', 58);
  header.writeUInt16LE(HEADER_BYTES, 94);
  header.writeUInt32LE(HEADER_BYTES, 96);
  header[104] = pointFormat;
  header.writeUInt16LE(RECORD_BYTES[pointFormat], 105);
  header.writeUInt32LE(pointCount, 107);
  // The counts by return follow, and every point is a first return.
  header.writeUInt32LE(pointCount, 111);
  const doubles = [scale, scale, scale, ...offset, ...max.flatMap((most, i) => [most, min[i]])];
  doubles.forEach((value, i) => header.writeDoubleLE(value, 131 + i * 8));
  return header;
}

function writePoints({ positions, colors }: Mesh, layout: Layout, out: ByteWriter): void {
  const { pointFormat, scale, offset } = layout;
  const [count, step] = [positions.length / 3, RECORD_BYTES[pointFormat]];
  const view = out.open(count * step);
  for (let point = 0, at = out.length; point < count; point++, at += step) {
    view.setInt32(at, Math.round((positions[point * 3] - offset[0]) / scale), true);
    view.setInt32(at + 4, Math.round((-positions[point * 3 + 2] - offset[1]) / scale), true);
    view.setInt32(at + 8, Math.round((positions[point * 3 + 1] - offset[2]) / scale), true);
    view.setUint8(at + 14, ONLY_RETURN);
    const color = packColor(colors?.values, point);
    for (let i = 0; pointFormat === 2 && i < 3; i++)
      view.setUint16(at + 20 + i * 2, ((color >> (i * 8)) & 255) * 257, true);
  }
  out.length += count * step;
}

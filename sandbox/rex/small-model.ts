import { contentOf, type Content } from '../kit/index.js';

const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
const triangles = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];
const noMaterial = 2n ** 63n - 1n;

const u16 = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const u64 = (value: number | bigint) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);

/**
 * Builds a REX file as specified in https://github.com/roboticeyes/openrex, `doc/rex-spec-v1.md`.
 */
function tetrahedron(): Buffer {
  const end = 128 + 4 * positions.length;
  const counts = u32(positions.length / 3, 0, 0, 0, triangles.length / 3);
  const mesh = Buffer.concat([
    Buffer.concat([u16(0, 0), counts, u32(128, end, end, end, end), u64(noMaterial)], 128),
    Buffer.from(Float32Array.from(positions).buffer),
    u32(...triangles),
  ]);
  const block = Buffer.concat([u16(3, 1), u32(mesh.length), u64(1), mesh]);
  const header = [Buffer.from('REX1'), u16(1), u32(0), u16(1, 86), u64(block.length)];
  const coordinateSystem = [u32(3876), u16(4), Buffer.from('EPSG')];
  return Buffer.concat([Buffer.concat(header, 64), Buffer.concat(coordinateSystem, 22), block]);
}

/** Every generated file holds this, since REX takes no model in another format. */
export const smallModel: Content = contentOf('part.rex', 'application/octet-stream', tetrahedron());

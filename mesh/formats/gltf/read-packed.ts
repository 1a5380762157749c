import { highestIn } from '../../geometry/bounds.js';
import type { Growable } from '../../io/growable.js';
import { isPackable, Pack, PackedMesh } from '../../scene/packed-mesh.js';
import { FLOAT, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';
import type { PlainList } from './plain-list.js';
import { accessorAt, viewAt, type PlainAccessor, type PlainMesh } from './plain-tables.js';
import type { Accessors } from './read-accessors.js';
import type { Buffers } from './read-buffers.js';

const TRIANGLES = 4;

/** Where an accessor's elements lie. */
interface Place {
  data: DataView;
  start: number;
  stride: number;
  count: number;
  /** Of one component, in bytes. */
  width: number;
}

/**
 * Packs a plain mesh of a few triangles. It leaves any other, and every fault in one, to the `MeshReader`.
 */
export class MeshPacker {
  private readonly pack = new Pack();
  /** By accessor. Meshes that share one share its array once unpacked, and so take less room. */
  private readonly isTaken: Uint8Array;

  constructor(
    private readonly accessorList: PlainList,
    private readonly viewList: PlainList,
    private readonly accessors: Accessors,
    private readonly buffers: Buffers,
  ) {
    this.isTaken = new Uint8Array(accessorList.length);
  }

  /** The result has no material yet. */
  read(mesh: PlainMesh): PackedMesh | undefined {
    if (mesh.mode !== undefined && mesh.mode !== TRIANGLES) return undefined;
    const points = this.find(mesh.positions, 3);
    const corners = this.find(mesh.indices, 1);
    if (!points || !corners || !isPackable(points.count, corners.count)) return undefined;
    const normals = this.find(mesh.normals, 3);
    const uvs = this.find(mesh.uvs, 2);
    if (mesh.normals !== undefined && normals?.count !== points.count) return undefined;
    if (mesh.uvs !== undefined && uvs?.count !== points.count) return undefined;

    const { pack } = this;
    if (pack.indices.length === 0)
      pack.reserve(
        Math.floor(Math.min(this.accessorList.length * 128, points.data.byteLength / 6)),
      );
    const indexStart = copyIndices(corners, pack.indices);
    if (highestIn(pack.indices.data, indexStart, pack.indices.length) >= points.count)
      return undefined;
    const packed = new PackedMesh(
      pack,
      mesh.name ?? '',
      copyVectors(points, pack.positions),
      points.count,
      indexStart,
      corners.count,
    );
    if (normals) packed.normalStart = copyVectors(normals, pack.normals);
    if (uvs) packed.uvStart = copyUvs(uvs, pack.uvs);
    const floats = points.count * (3 + (normals ? 3 : 0) + (uvs ? 2 : 0));
    this.accessors.charge(floats * 4 + corners.count * corners.width);
    return packed;
  }

  /** An accessor of floats, or of whole numbers if `size` is 1, that is within its buffer view. */
  private find(index: number | undefined, size: number): Place | undefined {
    if (index === undefined || this.isTaken[index] !== 0) return undefined;
    this.isTaken[index] = 1;
    const accessor = accessorAt(this.accessorList, index);
    const { bufferView, count, byteOffset = 0 } = accessor;
    const width = widthOf(accessor, size);
    if (width === 0 || !count || bufferView === undefined || bufferView >= this.viewList.length)
      return undefined;
    const {
      buffer,
      byteOffset: first = 0,
      byteLength = 0,
      byteStride,
    } = viewAt(this.viewList, bufferView);
    const data = buffer === undefined ? undefined : this.buffers.dataOf(buffer);
    if (!data || first + byteLength > data.byteLength) return undefined;
    const stride = byteStride || width * size;
    const end = byteOffset + (count - 1) * stride + width * size;
    if (stride < width * size || end > byteLength) return undefined;
    return { data, start: first + byteOffset, stride, count, width };
  }
}

/** 0 if the accessor is of another kind. */
function widthOf({ type, componentType, normalized }: PlainAccessor, size: number): number {
  if (normalized || type !== (size === 1 ? 'SCALAR' : size === 2 ? 'VEC2' : 'VEC3')) return 0;
  if (size > 1) return componentType === FLOAT ? 4 : 0;
  if (componentType === UNSIGNED_SHORT) return 2;
  return componentType === UNSIGNED_INT ? 4 : componentType === UNSIGNED_BYTE ? 1 : 0;
}

// Each of these appends to `list`, and returns where it began.

function copyIndices(
  { data, start, stride, count, width }: Place,
  list: Growable<Uint32Array>,
): number {
  const first = list.claim(count);
  const target = list.data;
  for (let i = 0, at = start; i < count; i++, at += stride) {
    if (width === 2) target[first + i] = data.getUint16(at, true);
    else target[first + i] = width === 4 ? data.getUint32(at, true) : data.getUint8(at);
  }
  return first;
}

function copyVectors(
  { data, start, stride, count }: Place,
  list: Growable<Float64Array> | Growable<Float32Array>,
): number {
  const first = list.claim(count * 3);
  const target = list.data;
  for (let to = first, at = start; to < first + count * 3; to += 3, at += stride) {
    target[to] = data.getFloat32(at, true);
    target[to + 1] = data.getFloat32(at + 4, true);
    target[to + 2] = data.getFloat32(at + 8, true);
  }
  return first;
}

function copyUvs({ data, start, stride, count }: Place, list: Growable<Float32Array>): number {
  const first = list.claim(count * 2);
  const target = list.data;
  for (let to = first, at = start; to < first + count * 2; to += 2, at += stride) {
    target[to] = data.getFloat32(at, true);
    target[to + 1] = 1 - data.getFloat32(at + 4, true);
  }
  return first;
}

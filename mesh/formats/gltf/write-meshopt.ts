// Packs a file's accessors as they are written.
// https://github.com/KhronosGroup/glTF/tree/main/extensions/2.0/Vendor/EXT_meshopt_compression
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { mapLayers, pick } from '../../scene/layers.js';
import type { Layer, Mesh } from '../../scene/mesh.js';
import { FLOAT, keyOf, TYPE_SIZES, UNSIGNED_INT, UNSIGNED_SHORT } from './constants.js';
import type { JsonObject } from './document.js';
import {
  type AccessorBounds,
  BufferWriter,
  type ComponentType,
  type Fill,
  type FloatFill,
  padded,
  type Source,
  TARGETS,
  type Usage,
} from './write-buffer.js';
import {
  quantizeColors,
  type Quantized,
  quantizePositions,
  quantizeUvs,
} from './write-quantized.js';

const BYTE = 5120;
const ARRAYS = {
  [FLOAT]: Float32Array,
  [UNSIGNED_SHORT]: Uint16Array,
  [UNSIGNED_INT]: Uint32Array,
};
const NORMAL_BITS = 8;

/** Accessors that are stored alike are compressed together, as one buffer view. */
interface Encoding {
  usage: Usage;
  componentType: number;
  size: number;
  byteStride: number;
  normalized?: true;
  mode?: 'TRIANGLES' | 'INDICES';
  filter?: 'OCTAHEDRAL' | 'EXPONENTIAL';
}

interface Stream extends Encoding {
  index: number;
  chunks: Uint8Array[];
}

export async function createMeshoptBuffer(): Promise<BufferWriter> {
  await MeshoptEncoder.ready;
  return new MeshoptBuffer();
}

class MeshoptBuffer extends BufferWriter {
  private readonly streams = new Map<string, Stream>();
  private decodedLength = 0;

  /** The codec stores differences, so it wants neighbours next to each other. */
  override arrange(mesh: Mesh): Mesh {
    if (mesh.kind !== 'polygons') return mesh;
    const indices = mesh.indices.slice();
    const [places, count] = MeshoptEncoder.reorderMesh(indices, true, true);
    const order = new Uint32Array(count);
    for (let i = 0; i < places.length; i++) if (places[i] < count) order[places[i]] = i;
    const moved = mapLayers(mesh, (it) => ({ ...it, values: pick(it.values, order, it.size) }));
    return { ...moved, indices, positions: pick(mesh.positions, order, 3) };
  }

  override addAccessor<S extends Source, T extends ComponentType>(
    usage: Usage,
    componentType: T,
    size: number,
    source: S,
    fill?: Fill<S, T>,
    bounds?: AccessorBounds,
  ): number {
    const values = new ARRAYS[componentType](source.length);
    if (fill) (fill as Fill<S, ComponentType>)(source, values, 0);
    else values.set(source);
    const byteStride = size * values.BYTES_PER_ELEMENT;
    return this.append({ usage, componentType, size, byteStride }, values, bounds);
  }

  override addPositions(positions: Float64Array, precision?: number): number {
    return this.addQuantized(3, quantizePositions(positions, precision));
  }

  override addAttribute(semantic: string, layer: Layer, fill?: FloatFill): number {
    const { size } = layer;
    const values = fill ? new Float32Array(layer.values.length) : layer.values;
    fill?.(layer.values, values, 0);
    if (semantic === 'NORMAL' || semantic === 'TANGENT') return this.addDirections(values, size);
    if (semantic.startsWith('TEXCOORD_')) return this.addQuantized(2, quantizeUvs(values));
    if (!semantic.startsWith('COLOR_') || size !== 4)
      return this.addAccessor('vertices', FLOAT, size, values);
    return this.append(
      { usage: 'vertices', componentType: UNSIGNED_SHORT, size, byteStride: 8, normalized: true },
      quantizeColors(values),
    );
  }

  override addIndices({ kind, indices }: Mesh, componentType: ComponentType): number {
    const values = componentType === UNSIGNED_SHORT ? new Uint16Array(indices) : indices;
    const mode = kind === 'polygons' ? 'TRIANGLES' : 'INDICES';
    const byteStride = values.BYTES_PER_ELEMENT;
    return this.append({ usage: 'indices', componentType, size: 1, byteStride, mode }, values);
  }

  /** The compressed bytes follow the images. The views themselves lie in a buffer with no data. */
  override layOut(): number {
    let byteOffset = super.layOut();
    for (const {
      index,
      chunks,
      byteStride,
      filter,
      mode = 'ATTRIBUTES',
    } of this.streams.values()) {
      const view = this.views[index];
      const count = view.byteLength / byteStride;
      const plain = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      // The extension allows only the first version of the vertex codec.
      const bytes = MeshoptEncoder.encodeGltfBuffer(plain, count, byteStride, mode, 0);
      const packed = { buffer: 0, byteOffset, byteLength: bytes.length };
      this.blobs.set(packed, bytes);
      view.byteOffset = this.decodedLength;
      view.extensions = { EXT_meshopt_compression: { ...packed, byteStride, count, mode, filter } };
      byteOffset += padded(bytes.length);
      this.decodedLength += padded(view.byteLength);
    }
    return byteOffset;
  }

  override listFallbacks(): JsonObject[] {
    const extensions = { EXT_meshopt_compression: { fallback: true } };
    return [{ byteLength: this.decodedLength, extensions }];
  }

  private addQuantized(size: number, { data, bounds }: Quantized): number {
    const filter = data instanceof Int32Array ? 'EXPONENTIAL' : undefined;
    const byteStride = size * data.BYTES_PER_ELEMENT;
    const encoding = { usage: 'vertices', componentType: FLOAT, size, byteStride, filter } as const;
    return this.append(encoding, data, bounds);
  }

  private addDirections(values: Float32Array, size: number): number {
    const count = values.length / size;
    const vectors = new Float32Array(count * 4);
    for (let i = 0; i < count; i++)
      for (let n = 0; n < size; n++) vectors[i * 4 + n] = values[i * size + n];
    this.extensions.add('KHR_mesh_quantization');
    return this.append(
      // prettier-ignore
      { usage: 'vertices', componentType: BYTE, size, byteStride: 4, normalized: true, filter: 'OCTAHEDRAL' },
      MeshoptEncoder.encodeFilterOct(vectors, count, 4, NORMAL_BITS),
    );
  }

  private append(encoding: Encoding, data: ArrayBufferView, bounds?: AccessorBounds): number {
    const { componentType, normalized, size, byteStride } = encoding;
    const { index, chunks } = this.streamOf(encoding);
    const view = this.views[index];
    const accessor = {
      bufferView: index,
      componentType,
      normalized,
      type: keyOf(TYPE_SIZES, size),
      count: data.byteLength / byteStride,
      byteOffset: view.byteLength || undefined,
      min: bounds?.min.map(Math.fround),
      max: bounds?.max.map(Math.fround),
    };
    chunks.push(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    view.byteLength += data.byteLength;
    return this.accessors.push(accessor) - 1;
  }

  private streamOf(encoding: Encoding): Stream {
    const key = JSON.stringify(encoding);
    let stream = this.streams.get(key);
    if (!stream) {
      const { usage } = encoding;
      const byteStride = usage === 'vertices' ? encoding.byteStride : undefined;
      const view = { buffer: 1, byteLength: 0, byteStride, target: TARGETS[usage] };
      stream = { ...encoding, index: this.views.push(view) - 1, chunks: [] };
      this.streams.set(key, stream);
      this.extensions.add('EXT_meshopt_compression');
    }
    return stream;
  }
}

import { checkLimit } from '../../checks/limits.js';
import { describeError, MeshError, quote } from '../../errors.js';
import { memoize } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';
import type { Json } from './json.js';

export const MESHOPT_EXTENSIONS = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];

export type MeshoptDecoder = (typeof import('meshoptimizer/decoder'))['MeshoptDecoder'];

/** meshopt cannot shrink even a run of equal values by this much. */
const BEST_MESHOPT_RATIO = 2048;

/** Returns the bytes of a `data:` URI, or undefined for any other URI. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  const header = /^data:[^,]*,/i.exec(uri)?.[0];
  if (!header) return undefined;
  const data = uri.slice(header.length);
  if (/;base64,$/i.test(header)) return Buffer.from(data, 'base64');
  return Buffer.from(
    data.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}

interface BufferView {
  bytes: Uint8Array;
  stride: number;
}

/** Loads buffers as they are needed, since a meshopt file may declare one that has no data. */
export class Buffers {
  /** This counts the bytes of all the buffer views so far, once decompressed. */
  bytesSeen = 0;

  constructor(
    private readonly root: Json,
    private readonly binary: Uint8Array | undefined,
    private readonly context: ReadContext,
    private readonly meshopt?: MeshoptDecoder,
  ) {}

  /** Returns the buffer view that `owner` names. */
  viewOf(owner: Json): BufferView {
    return this.view(owner.index('bufferView', this.root, 'bufferViews'));
  }

  private readonly view = memoize((index: number) => {
    const json = this.root.item('bufferViews', index);
    const compressed = MESHOPT_EXTENSIONS.map((name) => json.extension(name)).find(Boolean);
    const bytes =
      compressed && this.meshopt ? this.decompress(compressed, this.meshopt) : this.slice(json);
    this.bytesSeen += bytes.length;
    return { bytes, stride: json.count('byteStride', 0) };
  });

  private slice(json: Json): Uint8Array {
    const buffer = this.buffer(json.index('buffer', this.root, 'buffers'));
    const start = json.count('byteOffset', 0);
    const end = start + json.count('byteLength');
    if (end > buffer.length)
      throw json.error(`it ends at byte ${end}, but its buffer has only ${buffer.length}`);
    return buffer.subarray(start, end);
  }

  private decompress(json: Json, decoder: MeshoptDecoder): Uint8Array {
    const source = this.slice(json);
    const [count, stride] = [json.count('count'), json.count('byteStride')];
    if (count * stride > source.length * BEST_MESHOPT_RATIO) {
      throw json.error(`${source.length} bytes cannot hold ${count} elements of ${stride}`);
    }
    checkLimit(
      this.context.limits,
      'unzippedBytes',
      this.bytesSeen + count * stride,
      'The glTF file',
    );
    const target = new Uint8Array(count * stride);
    try {
      decoder.decodeGltfBuffer(
        target,
        count,
        stride,
        source,
        json.text('mode'),
        json.text('filter') || 'NONE',
      );
    } catch (error) {
      throw json.error(`the meshopt data does not decode (${describeError(error)})`);
    }
    return target;
  }

  private readonly buffer = memoize((index: number): Uint8Array => {
    const json = this.root.item('buffers', index);
    const uri = json.text('uri');
    if (!uri) {
      if (!this.binary || index > 0) throw json.error('it has no "uri", and no binary chunk');
      return this.binary;
    }
    const bytes =
      decodeDataUri(uri) ?? this.context.companions.require(uri, this.context.name)?.bytes;
    if (bytes) return bytes;
    throw new MeshError(
      'MISSING_FILE',
      `glTF, ${json.place}: its data is in ${quote(uri)}, which is not among the files.`,
    );
  });
}

// https://code.blender.org/2013/08/fbx-binary-file-format-specification/
import { createInflate, inflateSync } from 'node:zlib';
import { checkLimit, type Limits } from '../../checks/limits.js';
import { describeError, malformed, quote } from '../../errors.js';
import { asBuffer, decodeText, viewOf } from '../../io/text.js';
import { FbxRecord, narrowId, type Numbers, type Value } from './record.js';

const SIGNATURE = 'Kaydara FBX Binary';
const HEADER_SIZE = 27;
/** Deflate cannot compress by more than this ratio. */
const MAX_DEFLATE_RATIO = 1032;

const ARRAY_TYPES = {
  d: Float64Array,
  f: Float32Array,
  i: Int32Array,
  l: BigInt64Array,
  b: Uint8Array,
  c: Uint8Array,
};

const CHUNK_SIZE = 1 << 20;

/** Nearly every mesh needs these arrays, so large ones are inflated early, into these types. */
const EAGER_ARRAYS = new Map<string, new (length: number) => Numbers>([
  ['Vertices', Float64Array],
  ['PolygonVertexIndex', Int32Array],
  ['Normals', Float32Array],
  ['NormalsIndex', Int32Array],
  ['UV', Float32Array],
  ['UVIndex', Int32Array],
]);

const placeOf = (offset: number): string => `byte ${offset}`;

export function isBinaryFbx(bytes: Uint8Array): boolean {
  return asBuffer(bytes).toString('latin1', 0, SIGNATURE.length) === SIGNATURE;
}

export async function parseBinary(
  bytes: Uint8Array,
  limits: Limits,
): Promise<{ root: FbxRecord; version: number }> {
  if (bytes.length < HEADER_SIZE) {
    throw malformed('FBX', placeOf(bytes.length), 'the file ends inside its header');
  }
  const parser = new BinaryParser(bytes, limits);
  const root = new FbxRecord('', 0, placeOf);
  parser.readChildren(root, bytes.length, 1);
  const inflateInTurn = async (): Promise<void> => {
    for (let next; (next = parser.inflateTasks.pop());) await next();
  };
  await Promise.all([inflateInTurn(), inflateInTurn(), inflateInTurn()]);
  return { root, version: parser.version };
}

class BinaryParser {
  readonly version: number;
  /** Each task inflates one large array on the thread pool, before it is used. */
  readonly inflateTasks: (() => Promise<void>)[] = [];
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly littleEndian: boolean;
  private position = HEADER_SIZE;
  private inflated = 0;

  constructor(
    bytes: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.bytes = asBuffer(bytes);
    this.view = viewOf(bytes);
    this.littleEndian = bytes[22] === 0;
    this.version = this.view.getUint32(23, this.littleEndian);
  }

  readChildren(parent: FbxRecord, end: number, depth: number): void {
    checkLimit(this.limits, 'depth', depth, 'The FBX file');
    while (this.position < end) {
      const start = this.position;
      const [recordEnd, valueCount, valueBytes] = [this.size(end), this.size(end), this.size(end)];
      const nameLength = this.bytes[this.skip(1, end)];
      if (recordEnd === 0 && nameLength === 0) return;
      const name = this.bytes.toString('latin1', this.skip(nameLength, end), this.position);
      const record = new FbxRecord(name, start, placeOf);
      const valuesEnd = this.position + valueBytes;
      if (recordEnd > end || valuesEnd > recordEnd) {
        const outer = depth === 1 ? 'the file' : 'its parent';
        throw record.error(
          `the record ${quote(name)} runs to byte ${Math.max(recordEnd, valuesEnd)}, ` +
            `but ${recordEnd > end ? `${outer} ends at ${end}` : `declares ${recordEnd}`}`,
        );
      }
      for (let i = 0; i < valueCount; i++) record.values.push(this.readValue(record, valuesEnd));
      this.position = valuesEnd;
      this.readChildren(record, recordEnd, depth + 1);
      this.position = recordEnd;
      parent.children.push(record);
    }
  }

  private readValue(record: FbxRecord, end: number): Value {
    const { view, littleEndian } = this;
    const type = String.fromCharCode(this.bytes[this.skip(1, end)]);
    switch (type) {
      case 'B':
      case 'C':
      case 'Z':
        return view.getInt8(this.skip(1, end));
      case 'Y':
        return view.getInt16(this.skip(2, end), littleEndian);
      case 'I':
        return view.getInt32(this.skip(4, end), littleEndian);
      case 'L':
        return narrowId(view.getBigInt64(this.skip(8, end), littleEndian));
      case 'F':
        return view.getFloat32(this.skip(4, end), littleEndian);
      case 'D':
        return view.getFloat64(this.skip(8, end), littleEndian);
      case 'R':
        return this.sized(end);
      case 'S':
        return record.name === 'Content' ? this.sized(end) : decodeText(this.sized(end));
    }
    if (!(type in ARRAY_TYPES)) {
      throw record.error(`${quote(record.name)} has a value of the unknown type ${quote(type)}`);
    }
    const [count, encoding, data] = [this.uint32(end), this.uint32(end), this.sized(end)];
    let ready: Numbers | undefined;
    const Target = EAGER_ARRAYS.get(record.name);
    const plausible = encoding === 1 && count * 8 <= data.length * MAX_DEFLATE_RATIO;
    if (
      Target &&
      plausible &&
      count >= CHUNK_SIZE / 4 &&
      (type === 'd' || type === 'i') &&
      littleEndian
    ) {
      this.inflateTasks.push(async () => {
        this.countTowardsLimit(count * ARRAY_TYPES[type].BYTES_PER_ELEMENT);
        ready = await inflateInto(new Target(count), data, ARRAY_TYPES[type]);
      });
    }
    return () =>
      ready ?? this.decodeArray(record, type as keyof typeof ARRAY_TYPES, count, encoding, data);
  }

  private decodeArray(
    record: FbxRecord,
    type: keyof typeof ARRAY_TYPES,
    count: number,
    encoding: number,
    stored: Uint8Array,
  ): Numbers {
    const Type = ARRAY_TYPES[type];
    const width = Type.BYTES_PER_ELEMENT;
    const size = count * width;
    const errorFor = (what: string): Error =>
      record.error(`the array ${quote(record.name)} ${what}`);
    if (encoding > 1) throw errorFor(`has the unknown encoding ${encoding}`);
    if (size > stored.length * (encoding === 1 ? MAX_DEFLATE_RATIO : 1)) {
      throw errorFor(`declares ${count} numbers, which its ${stored.length} bytes cannot hold`);
    }

    let data: Uint8Array;
    if (encoding === 0 || size === 0) {
      data = new Uint8Array(stored.subarray(0, size));
    } else {
      this.countTowardsLimit(size);
      try {
        // One chunk of the full size saves a copy.
        const chunkSize = Math.min(Math.max(size + 1, 64), 2 ** 31 - 1);
        data = inflateSync(stored, { maxOutputLength: size, chunkSize });
      } catch (error) {
        throw errorFor(`does not inflate (${describeError(error)})`);
      }
      if (data.length < size) throw errorFor(`declares ${size} bytes but holds ${data.length}`);
      if (data.byteOffset % width !== 0) data = new Uint8Array(data);
    }
    if (!this.littleEndian && width > 1) asBuffer(data)[width === 4 ? 'swap32' : 'swap64']();
    const array = new Type(data.buffer as ArrayBuffer, data.byteOffset, count);
    return array instanceof BigInt64Array ? Float64Array.from(array, Number) : array;
  }

  private countTowardsLimit(size: number): void {
    checkLimit(this.limits, 'unzippedBytes', (this.inflated += size), 'The FBX file');
  }

  /** Offsets and counts are 64 bits wide from version 7500 on. */
  private size(end: number): number {
    if (this.version < 7500) return this.uint32(end);
    return Number(this.view.getBigUint64(this.skip(8, end), this.littleEndian));
  }

  private uint32(end: number): number {
    return this.view.getUint32(this.skip(4, end), this.littleEndian);
  }

  private sized(end: number): Uint8Array {
    return this.bytes.subarray(this.skip(this.uint32(end), end), this.position);
  }

  /** Returns where the skipped bytes start. */
  private skip(count: number, end: number): number {
    const left = end - this.position;
    if (count > left) {
      const problem = `a record needs ${count} more bytes, but ${left} are left`;
      throw malformed('FBX', placeOf(this.position), problem);
    }
    return (this.position += count) - count;
  }
}

/** Returns undefined if anything is wrong. `decodeArray` then finds and reports the error. */
async function inflateInto(
  target: Numbers,
  stored: Uint8Array,
  Stored: Float64ArrayConstructor | Int32ArrayConstructor,
): Promise<Numbers | undefined> {
  let at = 0;
  try {
    const chunks = createInflate({ chunkSize: CHUNK_SIZE }).end(stored) as AsyncIterable<Buffer>;
    for await (const { buffer, byteOffset, length } of chunks) {
      const count = length / Stored.BYTES_PER_ELEMENT;
      target.set(new Stored(buffer as ArrayBuffer, byteOffset, count), at);
      at += count;
    }
  } catch {
    return undefined;
  }
  return at === target.length ? target : undefined;
}

import type { Warnings } from '../../checks/warnings.js';
import { malformed, MeshError } from '../../errors.js';
import { asBuffer, decodeText, viewOf } from '../../io/text.js';
import {
  BLOCK_HEADER_SIZE,
  BlockType,
  type CoordinateSystem,
  FILE_HEADER_SIZE,
  MAGIC,
} from './layout.js';

export type BlockKind = keyof typeof BlockType | 'node' | 'track' | 'unknown';

/** Reads the fields of one part of a file in turn, and never past its end. */
export class FieldReader {
  position = 0;
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    private readonly place: string,
  ) {
    this.view = viewOf(bytes);
  }

  uint16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  uint64(): bigint {
    return this.view.getBigUint64(this.skip(8), true);
  }

  floats(count: number): Float32Array {
    return new Float32Array(this.copy(count * 4));
  }

  uint32s(count: number): Uint32Array {
    return new Uint32Array(this.copy(count * 4));
  }

  /** Reads a text field of `size` bytes. The text ends after `used` bytes, or at a zero. */
  text(size: number, used = size): string {
    const field = this.take(size).subarray(0, used);
    return decodeText(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field);
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.skip(size), this.position);
  }

  /** Returns where the skipped bytes start. */
  skip(size: number): number {
    const left = this.bytes.length - this.position;
    if (size > left) throw this.error(`it needs ${size} more bytes, but ${left} are left`);
    return (this.position += size) - size;
  }

  error(message: string): MeshError {
    return malformed('REX', this.place, message);
  }

  /** The bytes are copied because the format has no padding, so an array is seldom aligned. */
  private copy(size: number): ArrayBuffer {
    return new Uint8Array(this.take(size)).buffer;
  }
}

export interface Block {
  kind: BlockKind;
  type: number;
  id: bigint;
  fields: FieldReader;
}

/** Splits a file into its blocks, correcting the lengths that the vendor's writers get wrong. */
export function readBlocks(
  bytes: Uint8Array,
  warnings: Warnings,
): { system: CoordinateSystem; blocks: Block[] } {
  const header = new FieldReader(bytes, 'file header');
  if (asBuffer(header.take(4)).toString('latin1') !== MAGIC) {
    throw header.error(`it does not start with "${MAGIC}"`);
  }
  const version = header.uint16();
  if (version !== 1) {
    throw new MeshError('UNSUPPORTED', `REX, file header: we read version 1, not ${version}.`);
  }
  header.skip(4); // No writer computes this checksum.
  const blockCount = header.uint16();
  const dataStart = header.uint16();
  const dataSize = header.uint64();
  header.skip(FILE_HEADER_SIZE - header.position);
  const system = {
    srid: header.uint32(),
    authority: header.text(header.uint16()),
    offset: [...header.floats(3)],
  };
  if (dataStart < header.position || dataStart > bytes.length) {
    throw header.error(
      `the first block is put at byte ${dataStart}, outside bytes ${header.position} to ${bytes.length}`,
    );
  }

  const blocks: Block[] = [];
  let at = dataStart;
  while (blocks.length < blockCount && at < bytes.length) {
    const place = `block ${blocks.length + 1} at byte ${at}`;
    const rest = new FieldReader(bytes.subarray(at), place);
    const [type, blockVersion, declared] = [rest.uint16(), rest.uint16(), rest.uint32()];
    const id = rest.uint64();
    const payload = rest.bytes.subarray(BLOCK_HEADER_SIZE);
    const [kind, size] = blockVersion === 1 ? identify(type, declared, payload) : [];
    const fields = new FieldReader(rest.take(size ?? declared), place);
    blocks.push({ kind: kind ?? 'unknown', type, id, fields });
    at += rest.position;
  }

  const found = bytes.length - dataStart;
  if (blocks.length < blockCount || dataSize !== BigInt(found) || at < bytes.length) {
    warnings.add(
      'REPAIRED',
      `The REX header declares ${blockCount} blocks in ${dataSize} bytes; ` +
        `${blocks.length} were read from ${found}.`,
    );
  }
  return { system, blocks };
}

/**
 * Types 6 to 9 were renumbered in 2020 with no change of version, so the length decides. The Go
 * library declares 64 bytes for a node of 80, and 7 for each track sample of 28.
 */
function identify(type: number, size: number, payload: Uint8Array): [BlockKind?, number?] {
  if (type === 6 && size === 52) return ['node'];
  if ((type === 6 || type === 8) && (size === 64 || size === 80)) return ['node', 80];
  if ((type === 7 || type === 9) && payload.length >= 4) {
    const samples = viewOf(payload).getUint32(0, true);
    const trueSize = 12 + 28 * samples;
    if (size === trueSize || (type === 7 && size === 12 + 7 * samples)) return ['track', trueSize];
  }
  return [(Object.keys(BlockType) as BlockKind[])[type]];
}

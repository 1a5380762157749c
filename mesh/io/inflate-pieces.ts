import { createGunzip, type Gunzip } from 'node:zlib';

export const PIECE_SIZE = 1 << 20;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

/**
 * Inflates on another thread, and verifies the checksum there too.
 * The memory of any piece that the caller adds to `spent` may be filled again.
 */
export function inflatePieces(
  deflated: Uint8Array,
  size: number,
  checksum: number,
  spent: Uint8Array[],
): AsyncIterable<Buffer> {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum);
  trailer.writeUInt32LE(size >>> 0, 4);
  const inflate = createGunzip({ chunkSize: PIECE_SIZE });
  refill(inflate, spent);
  inflate.write(GZIP_HEADER);
  inflate.write(deflated);
  return inflate.end(trailer);
}

/**
 * A third of the time of inflating goes to supplying fresh memory, and Node has no option to reuse it.
 * So each new buffer that the stream takes is swapped for a spent one. If a later Node names the field
 * otherwise, nothing is swapped.
 */
function refill(inflate: Gunzip, spent: Uint8Array[]): void {
  let current = Reflect.get(inflate, '_outBuffer') as Buffer | undefined;
  if (current?.length !== PIECE_SIZE) return;
  const own = new WeakSet([current.buffer]);
  Object.defineProperty(inflate, '_outBuffer', {
    get: () => current,
    set: (fresh: Buffer) => {
      const piece = spent.pop();
      // One that is only part of a buffer may share it with a piece that is still in use.
      const isFit = piece?.length === PIECE_SIZE && own.has(piece.buffer);
      current = isFit ? Buffer.from(piece.buffer) : fresh;
      own.add(current.buffer);
    },
  });
}

// The types in which a file's bytes pass between the gateway and the vendors' adapters.
import { type Readable, Transform } from 'node:stream';

/** Both ends are inclusive, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

export interface Download {
  body: Readable;
  /** Whether `body` holds just the range that was asked for. */
  isPartial?: boolean;
  /** The length of `body`, where known. */
  length?: number;
  mediaType?: string;
}

/** Bytes stored in the gateway, which can be read repeatedly, whole or in parts, in constant memory. */
export interface Content {
  size: number;
  mediaType?: string;
  /** The digest is in hexadecimal. */
  md5: string;
  open(range?: ByteRange): Promise<Readable>;
}

/** Passes on one range of a stream, and ends as soon as it has. */
export function cutRange({ start, end }: ByteRange): Transform {
  let position = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      const from = position;
      position += chunk.length;
      if (from <= end && position > start) {
        this.push(chunk.subarray(Math.max(start - from, 0), end + 1 - from));
        if (position > end) this.push(null);
      }
      done();
    },
  });
}

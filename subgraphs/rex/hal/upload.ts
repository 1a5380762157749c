import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { Content } from '../../../platform/files/content.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';

export interface Upload {
  /** REX tells the format from this name's extension. */
  name: string;
  content: Content;
  signal?: AbortSignal;
}

/**
 * Builds a multipart body with one part, `file`. `FormData` would need all the bytes in a `Blob`.
 */
export function multipartOf({ name, content, signal }: Upload): RequestOptions {
  const boundary = `sitegraph-${randomUUID()}`;
  const fileName = name.replace(/[\p{Cc}"\\/]/gu, '_');
  const head = Buffer.from(
    `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="${fileName}"\r\n` +
      'Content-Type: application/octet-stream\r\n\r\n',
  );
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
  async function* parts(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* (await content.open()) as AsyncIterable<Uint8Array>;
    yield tail;
  }
  return {
    headers: {
      'content-type': `multipart/form-data; boundary=${boundary}`,
      'content-length': String(head.length + content.size + tail.length),
    },
    body: async () => Readable.from(parts(), { objectMode: false }),
    signal,
  };
}

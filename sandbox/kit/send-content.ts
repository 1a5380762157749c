import { createHash } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import type { Content } from './content.js';

const digests = new WeakMap<Buffer, string>();

/** Returns the MD5 in hex. It is cached, since many assets share their bytes. */
export function md5Of(bytes: Buffer): string {
  const digest = digests.get(bytes) ?? createHash('md5').update(bytes).digest('hex');
  digests.set(bytes, digest);
  return digest;
}

/** Sends a file with its ETag, or the one byte range that the request asks for (RFC 9110 §14). */
export async function sendContent(reply: FastifyReply, content: Content): Promise<FastifyReply> {
  const bytes = await content.bytes();
  reply.type(content.mediaType).headers({ 'accept-ranges': 'bytes', etag: `"${md5Of(bytes)}"` });
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(reply.request.headers.range ?? '') ?? [];
  if (!from && !to) return reply.send(bytes);

  const size = bytes.length;
  const start = from ? Number(from) : Math.max(size - Number(to), 0);
  const end = from && to ? Math.min(Number(to), size - 1) : size - 1;
  if (start > end) return reply.code(416).header('content-range', `bytes */${size}`).send();
  reply.code(206).header('content-range', `bytes ${start}-${end}/${size}`);
  return reply.send(bytes.subarray(start, end + 1));
}

// Answers a GET or a HEAD for a file's bytes, with validators, ranges and compression.
import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { UserError } from '../../platform/errors/errors.js';
import type { ByteRange, Download } from '../../platform/files/content.js';
import { encodeName } from '../../platform/files/file-names.js';
import { isHeldByClient, REVALIDATED, varyBy } from './caching.js';
import { isCompressible } from './compressible.js';
import { acceptedCoding, type Coding, compress, reserveCompressor } from './compression.js';
import { signalOf } from './contexts.js';

export interface Downloadable {
  /** The name that a browser saves it under. */
  name: string;
  mediaType?: string;
  /** If the size is not known, no range is served. */
  size?: number;
  /** A token that changes whenever the bytes do. It is given without quotes. */
  etag: string;
  /** Opens exactly the range, or else the whole. The signal aborts when the response is over. */
  open(range: ByteRange | undefined, signal: AbortSignal): Promise<Download>;
}

/**
 * A browser shows these types without running any code. Every other type is sent as an attachment.
 * An iPhone shows USDZ in AR Quick Look.
 */
const harmless =
  /^(image\/(png|jpeg|webp|gif|avif|bmp)|(video|audio)\/[\w.-]+|model\/vnd\.usdz\+zip)$/;
const wellFormedType = /^[\w.+-]+\/[\w.+-]+/;

export async function sendDownload(reply: FastifyReply, file: Downloadable): Promise<FastifyReply> {
  const { headers, method } = reply.request;
  const { name, mediaType, size } = file;
  const mayCompress = isCompressible(file);
  if (mayCompress) varyBy(reply, 'Accept-Encoding');
  const accepted = mayCompress ? acceptedCoding(reply.request) : undefined;

  // A plain copy is as good as a compressed one to a client that has it already.
  const cached = [etagOf(file, accepted), etagOf(file)].find((etag) =>
    isHeldByClient(reply.request, etag),
  );
  if (cached) return reply.code(304).headers({ etag: cached, 'cache-control': REVALIDATED }).send();

  // Ranges count the plain bytes, so they cannot continue a compressed copy.
  const allowsRange = size !== undefined && (headers['if-range'] ?? etagOf(file)) === etagOf(file);
  const range = allowsRange ? rangeOf(headers.range, size, reply) : undefined;
  const signal = signalOf(reply);
  const download = method === 'GET' ? await file.open(range, signal) : undefined;
  const coding = accepted && !range && reserveCompressor(signal) ? accepted : undefined;

  describeContent(reply, name, mediaType ?? download?.mediaType).headers({
    etag: etagOf(file, coding),
    'cache-control': REVALIDATED,
    'accept-ranges': size === undefined ? 'none' : 'bytes',
  });
  if (coding) return sendCompressed(reply, coding, download?.body, download?.length ?? size);
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`);
  const length = download ? download.length : range ? range.end - range.start + 1 : size;
  if (length !== undefined) reply.header('content-length', length);
  return reply.send(download?.body);
}

function sendCompressed(
  reply: FastifyReply,
  coding: Coding,
  body: Readable | undefined,
  size: number | undefined,
): FastifyReply {
  reply.header('content-encoding', coding);
  // With no Content-Length, three.js reads this header to show progress.
  if (size !== undefined) reply.header('x-file-size', size);
  if (!body) return reply.send();
  const compressed = compress(body, coding, size).once('error', () => {
    // A failure before the first byte is answered with an error in plain JSON.
    if (!reply.raw.headersSent) reply.removeHeader('content-encoding').removeHeader('x-file-size');
  });
  return reply.send(compressed);
}

/** A coded tag is weak, since a compressor's output depends on the chunks that it is fed. */
function etagOf({ etag }: Downloadable, coding?: Coding): string {
  return coding ? `W/"${etag}-${coding}"` : `"${etag}"`;
}

/** Sets the headers that name the content, and that keep a browser from running it. */
export function describeContent(reply: FastifyReply, name: string, mediaType = ''): FastifyReply {
  const type = wellFormedType.exec(mediaType)?.[0].toLowerCase() ?? 'application/octet-stream';
  const disposition = harmless.test(type) ? 'inline' : 'attachment';
  const plainName = name.replace(/[^ -~]|["\\%;]/g, '_');
  return reply.headers({
    'content-type': type,
    'content-disposition': `${disposition}; filename="${plainName}"; filename*=UTF-8''${encodeName(name)}`,
    // Even opened directly, an uploaded page or SVG gets no script and no origin.
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
  });
}

/**
 * Parses one range of RFC 9110, section 14.1.2. A header in any other form is ignored, as that
 * allows.
 */
function rangeOf(
  header: string | undefined,
  size: number,
  reply: FastifyReply,
): ByteRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header?.trim() ?? '') ?? [];
  if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (start < size) return { start, end };
  reply.header('content-range', `bytes */${size}`);
  throw new UserError('RANGE_NOT_SATISFIABLE', `The file has only ${size} bytes.`);
}

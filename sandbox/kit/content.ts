/** Describes a downloadable file. */
export interface Content {
  /** The name includes the extension. */
  name: string;
  mediaType: string;
  bytes(): Promise<Buffer>;
}

/** Returns content that is generated when first asked for, and only once. */
export function lazyContent(
  name: string,
  mediaType: string,
  make: () => Promise<Buffer> | Buffer,
): Content {
  let made: Promise<Buffer> | undefined;
  return { name, mediaType, bytes: () => (made ??= Promise.resolve().then(make)) };
}

export function contentOf(name: string, mediaType: string, data: Uint8Array | string): Content {
  return lazyContent(name, mediaType, () =>
    typeof data === 'string'
      ? Buffer.from(data)
      : Buffer.from(data.buffer, data.byteOffset, data.byteLength),
  );
}

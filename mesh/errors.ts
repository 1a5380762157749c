// The one error that the engine throws for bad input, and helpers for wording its messages.

export type MeshErrorCode =
  /** Neither the bytes nor the name belong to a format in the table. */
  | 'UNKNOWN_FORMAT'
  /** The file needs a version or extension that we lack, or the format cannot be written. */
  | 'UNSUPPORTED'
  | 'MALFORMED'
  | 'NO_GEOMETRY'
  /** A companion that holds geometry is absent. A missing material or texture is only a warning. */
  | 'MISSING_FILE'
  | 'LIMIT_EXCEEDED'
  | 'INVALID_OPTION';

/** Says what is wrong with the caller's input. Anything else that the engine throws is a bug of ours. */
export class MeshError extends Error {
  override readonly name = 'MeshError';

  constructor(
    readonly code: MeshErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Gives, for example, `OBJ, line 12: a face uses vertex 9, but there are only 8.` */
export function malformed(format: string, place: string, fault: string): MeshError {
  return new MeshError('MALFORMED', `${format}, ${place}: ${fault}.`);
}

/** Quotes text from a file for a message: short, on one line, and free of terminal controls. */
export function quote(text: string): string {
  const short = text.length > 120 ? `${text.slice(0, 120)}…` : text;
  return `"${short.replace(/\p{Cc}/gu, '\uFFFD')}"`;
}

export function describeError(error: unknown): string {
  return String((error as Partial<Error> | null)?.message ?? error).replace(/\.$/, '');
}

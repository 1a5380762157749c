// Page sizes, and opaque cursors that are bound to one list.
import { z } from 'zod';
import { ApiError } from '../errors/errors.js';
import { digestOf } from '../values/ids.js';

export const DEFAULT_PAGE_SIZE = 25;
export const MAX_PAGE_SIZE = 250;

export function pageSizeOf(size: number | null | undefined, argument = 'first'): number {
  if (size == null) return DEFAULT_PAGE_SIZE;
  if (size >= 0 && size <= MAX_PAGE_SIZE) return size;
  const message = `"${argument}" must be from 0 to ${MAX_PAGE_SIZE}, but is ${size}.`;
  throw new ApiError('BAD_USER_INPUT', message);
}

/** Writes and reads the cursors of one list, and refuses those of any other filter or order. */
export class Cursors<Position> {
  private knownTag?: string;

  constructor(
    /** Any JSON value that tells this list from the others. */
    private readonly list: unknown,
    private readonly position: z.ZodType<Position>,
  ) {}

  private get tag(): string {
    return (this.knownTag ??= digestOf(this.list).slice(0, 8));
  }

  write(position: Position): string {
    return Buffer.from(JSON.stringify([this.tag, position])).toString('base64url');
  }

  read(cursor: string | null | undefined, argument = 'after'): Position | undefined {
    if (cursor == null) return undefined;
    const parsed = z.tuple([z.string(), z.unknown()]).safeParse(decode(cursor));
    if (parsed.success && parsed.data[0] !== this.tag) {
      const message = `"${argument}" is a cursor of another list, filter or order.`;
      throw new ApiError('BAD_USER_INPUT', message);
    }
    const position = this.position.safeParse(parsed.data?.[1]);
    if (position.success) return position.data;
    throw new ApiError('BAD_USER_INPUT', `"${argument}" is not a cursor that this API gave out.`);
  }
}

function decode(cursor: string): unknown {
  try {
    return JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    return undefined;
  }
}

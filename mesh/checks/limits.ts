import { MeshError } from '../errors.js';

export const defaultLimits = {
  /** Of one file, read or written. */
  bytes: 2 ** 32 - 1,
  /** Triangles, line segments and points, with every instance counted. */
  triangles: 100_000_000,
  /** With every instance counted. */
  nodes: 5_000_000,
  /** Of nodes, components or markup. */
  depth: 512,
  /** Of all that is taken out of one archive. */
  unzippedBytes: 2 ** 32 - 1,
  zipEntries: 100_000,
  /** Of one image: 16,384 squared. */
  imagePixels: 2 ** 28,
  /** To build the shape of one IFC element. */
  elementSeconds: 60,
};

export type Limits = typeof defaultLimits;

const units: Record<keyof Limits, string> = {
  bytes: 'bytes',
  triangles: 'triangles, lines and points',
  nodes: 'nodes',
  depth: 'levels of nesting',
  unzippedBytes: 'bytes once unzipped',
  zipEntries: 'entries',
  imagePixels: 'pixels',
  elementSeconds: 'seconds',
};

/** Refuses `amount` if it passes the limit. `subject` opens the message: "The 3MF model". */
export function checkLimit(
  limits: Limits,
  limit: keyof Limits,
  amount: number,
  subject: string,
): void {
  if (amount <= limits[limit]) return;
  const [found, most] = [amount, limits[limit]].map((n) => n.toLocaleString('en-US'));
  throw new MeshError(
    'LIMIT_EXCEEDED',
    `${subject} has ${found} ${units[limit]}; the limit is ${most}.`,
  );
}

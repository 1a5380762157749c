// The limits that keep a model from exhausting memory or time. A caller may override any of them.
import { MeshError } from '../errors.js';

export const defaultLimits = {
  /** This limits the size of one file that is written, or is read whole. */
  bytes: 2 ** 32 - 1,
  /** This limits triangles, line segments and points together, with every instance counted. */
  triangles: 100_000_000,
  /** This limits the points that are kept of a scan. It may have any number before it is thinned. */
  scanPoints: 50_000_000,
  /** Every instance of a node is counted. */
  nodes: 5_000_000,
  /** This limits the nesting of nodes, components or markup. */
  depth: 512,
  /** This limits all that is extracted from one archive. */
  unzippedBytes: 2 ** 32 - 1,
  zipEntries: 100_000,
  /** One image may have 16,384 × 16,384 pixels. */
  imagePixels: 2 ** 28,
  /** This limits the time to build the shape of one IFC element. */
  elementSeconds: 60,
  /** This limits the elements of a building whose properties are read. */
  elements: 500_000,
  /** A property, quantity or material is counted for every element that has it, as is its text. */
  propertyValues: 20_000_000,
  propertyBytes: 2 ** 30,
};

export type Limits = typeof defaultLimits;

const units: Record<keyof Limits, string> = {
  bytes: 'bytes',
  triangles: 'triangles, lines and points',
  scanPoints: 'points',
  nodes: 'nodes',
  depth: 'levels of nesting',
  unzippedBytes: 'bytes once unzipped',
  zipEntries: 'entries',
  imagePixels: 'pixels',
  elementSeconds: 'seconds',
  elements: 'elements',
  propertyValues: 'property values, counted for each element',
  propertyBytes: 'bytes of property text, counted for each element',
};

/** Throws if `amount` exceeds the limit. `subject` opens the message, as in "The 3MF model". */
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

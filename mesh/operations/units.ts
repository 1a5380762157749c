import type { MeshOptions } from '../options.js';

export type LengthUnit = NonNullable<MeshOptions['outputUnit']>;

export const METRES: Record<LengthUnit, number> = {
  MICROMETER: 1e-6,
  MILLIMETER: 0.001,
  CENTIMETER: 0.01,
  METER: 1,
  INCH: 0.0254,
  FOOT: 0.3048,
};

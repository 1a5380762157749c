// Conversions between linear colour, which the scene model uses, and the sRGB of most formats.

export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function linearToSrgb(value: number): number {
  if (value === 1) return 1;
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}

/** This table gives the linear value of each sRGB byte. */
export const linearOfByte = Float32Array.from({ length: 256 }, (_, i) => srgbToLinear(i / 255));

export function clampUnit(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

/** Converts a value from 0 to 1 into a byte from 0 to 255. */
export function toByte(value: number): number {
  return Math.round(clampUnit(value) * 255);
}

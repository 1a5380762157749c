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
  return value > 0 ? (value < 1 ? value : 1) : 0;
}

/** Converts a value from 0 to 1 into a byte from 0 to 255. */
export function toByte(value: number): number {
  return (clampUnit(value) * 255 + 0.5) | 0;
}

/** Each sRGB byte stands for the linear values below its entry here. */
const BYTE_ENDS = Float64Array.from({ length: 256 }, (_, i) => srgbToLinear((i + 0.5) / 255));
/** No step is as wide as the darkest byte, so each holds the end of at most one. */
const STEPS = 4096;
const BYTE_OF_STEP = new Uint8Array(STEPS + 1);
BYTE_ENDS.forEach((end, byte) => BYTE_OF_STEP.fill(byte + 1, Math.ceil(end * STEPS)));

/**
 * Returns one of the colours as four bytes: sRGB red lowest, and alpha highest. With no colours it
 * is white. It works by tables, since a cloud has millions.
 */
export function packColor(colors: Float32Array | undefined, index: number): number {
  if (!colors) return -1;
  let packed = toByte(colors[index * 4 + 3]);
  for (let at = index * 4 + 2; at >= index * 4; at--) {
    const value = clampUnit(colors[at]);
    const byte = BYTE_OF_STEP[(value * STEPS) | 0];
    packed = (packed << 8) | (byte + Number(value >= BYTE_ENDS[byte]));
  }
  return packed;
}

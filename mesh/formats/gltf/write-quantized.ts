// Rounds vertex attributes for meshopt. Positions and UVs become multiples of a power of two, which
// a viewer decodes to floats, so no node or texture needs a transform to undo the rounding.
import { boundsOf } from '../../geometry/bounds.js';
import { COLOR_BITS, POSITION_BITS, UV_BITS } from './constants.js';
import type { AccessorBounds } from './write-buffer.js';

/** A word of the exponential filter is a signed mantissa of 24 bits under an exponent of 8. */
const LARGEST_MANTISSA = 2 ** 23 - 1;
const LEAST_EXPONENT = -100;

export interface Quantized {
  /** These are the filter's words, or plain floats if a number is too large for a word. */
  data: Int32Array | Float32Array;
  bounds?: AccessorBounds;
}

/** The step is the largest power of two within `precision`, if that is given. */
export function quantizePositions(positions: Float64Array, precision?: number): Quantized {
  const { min, max } = boundsOf(positions);
  const size = Math.max(...max.map((high, axis) => high - min[axis]));
  const exponent = Math.max(
    precision === undefined
      ? Math.ceil(Math.log2(size)) - POSITION_BITS
      : Math.floor(Math.log2(precision)),
    LEAST_EXPONENT,
  );
  // Rounding keeps numbers in order, so the rounded bounds are those of the rounded points.
  const round = (value: number): number => Math.round(value / 2 ** exponent) * 2 ** exponent;
  const bounds = { min: min.map(round), max: max.map(round) };
  return { data: quantize(positions, exponent), bounds };
}

/** UVs that span little may be scaled up by a texture's transform, so they get a finer step. */
export function quantizeUvs(uvs: Float32Array): Quantized {
  const spans = [0, 1].map((axis) => {
    let [least, greatest] = [Infinity, -Infinity];
    for (let i = axis; i < uvs.length; i += 2) {
      least = Math.min(least, uvs[i]);
      greatest = Math.max(greatest, uvs[i]);
    }
    return greatest - least;
  });
  const exponent = Math.min(Math.ceil(Math.log2(Math.max(...spans))), 0) - UV_BITS;
  return { data: quantize(uvs, Math.max(exponent, LEAST_EXPONENT)) };
}

export function quantizeColors(colors: Float32Array): Uint16Array {
  const shorts = new Uint16Array(colors.length);
  for (let i = 0; i < colors.length; i++)
    shorts[i] = Math.min(Math.round(colors[i] * 2 ** COLOR_BITS) << (16 - COLOR_BITS), 65_535);
  return shorts;
}

function quantize(values: Float64Array | Float32Array, exponent: number): Quantized['data'] {
  const step = 2 ** exponent;
  const words = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const mantissa = Math.round(values[i] / step);
    if (Math.abs(mantissa) > LARGEST_MANTISSA) return toFloats(values, step);
    words[i] = (exponent << 24) | (mantissa & 0xffffff);
  }
  return words;
}

function toFloats(values: Float64Array | Float32Array, step: number): Float32Array {
  const floats = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) floats[i] = Math.round(values[i] / step) * step;
  return floats;
}

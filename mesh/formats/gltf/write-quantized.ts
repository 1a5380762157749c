// Rounds vertex attributes for meshopt. Positions and UVs become the words of its exponential
// filter, which a viewer decodes to floats, so no node or texture needs a transform to undo them.
import type { Bounds } from '../../geometry/bounds.js';
import { COLOR_BITS, POSITION_BITS, UV_BITS } from './constants.js';
import type { AccessorBounds } from './write-buffer.js';

/** A word is a signed mantissa of 24 bits under a signed exponent of 8. */
const LARGEST_MANTISSA = 2 ** 23 - 1;
const LEAST_EXPONENT = -100;

/** Rounds to multiples of a power of two: the largest within `precision`, if that is given. */
export function quantizePositions(
  positions: Float64Array,
  { min, max }: Bounds,
  precision?: number,
): { words: Int32Array; bounds: AccessorBounds } {
  const size = Math.max(...max.map((high, axis) => high - min[axis]));
  const exponent = precision
    ? Math.floor(Math.log2(precision))
    : Math.ceil(Math.log2(size)) - POSITION_BITS;
  // Rounding keeps numbers in order, so the rounded bounds are those of the rounded points.
  const round = (point: number[]): number[] => Array.from(toWords(point, exponent), fromWord);
  return { words: toWords(positions, exponent), bounds: { min: round(min), max: round(max) } };
}

/** UVs that span little may be scaled up by a texture's transform, so they get a finer step. */
export function quantizeUvs(uvs: Float32Array): Int32Array {
  const spans = [0, 1].map((axis) => {
    let [least, greatest] = [Infinity, -Infinity];
    for (let i = axis; i < uvs.length; i += 2) {
      least = Math.min(least, uvs[i]);
      greatest = Math.max(greatest, uvs[i]);
    }
    return greatest - least;
  });
  return toWords(uvs, Math.min(Math.ceil(Math.log2(Math.max(...spans))), 0) - UV_BITS);
}

export function quantizeColors(colors: Float32Array): Uint16Array {
  const shorts = new Uint16Array(colors.length);
  for (let i = 0; i < colors.length; i++)
    shorts[i] = Math.min(Math.round(colors[i] * 2 ** COLOR_BITS) << (16 - COLOR_BITS), 65_535);
  return shorts;
}

/** A number that is too large for the step takes a coarser one, and the others keep theirs. */
function toWords(values: ArrayLike<number>, wanted: number): Int32Array {
  const exponent = Math.max(wanted, LEAST_EXPONENT);
  const perUnit = 2 ** -exponent;
  const words = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    let own = exponent;
    let mantissa = Math.round(values[i] * perUnit);
    if (Math.abs(mantissa) > LARGEST_MANTISSA) {
      own = Math.ceil(Math.log2(Math.abs(values[i]) / LARGEST_MANTISSA));
      mantissa = Math.round(values[i] * 2 ** -own);
    }
    words[i] = (own << 24) | (mantissa & 0xffffff);
  }
  return words;
}

function fromWord(word: number): number {
  return ((word << 8) >> 8) * 2 ** (word >> 24);
}

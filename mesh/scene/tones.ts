// Turns the colours and intensities that a scanner gives into the colours of a cloud.
import type { Tones } from '../formats/format.js';
import { clampUnit, srgbToLinear } from './color.js';
import type { Layer } from './mesh.js';

const LEVELS = 65_535;
/** A few reflectors are far brighter than all else, so this share of the points may be white. */
const GLARE = 0.01;
const GLARE_SAMPLES = 10_000;

/** Turns each point's red, green, blue and intensity into a linear colour, in place. */
export function toColors(
  tones: Float32Array,
  { fullColor, intensityRange }: Tones,
): Layer | undefined {
  const [black, white] = intensityRange ?? rangeOfIntensity(tones);
  if (fullColor === 0 && !(white > black)) return undefined;
  const linear = new Float32Array(LEVELS + 1).map((_, i) => srgbToLinear(i / LEVELS));
  const linearOf = (share: number): number => linear[(clampUnit(share) * LEVELS + 0.5) | 0];
  const perColor = 1 / fullColor;
  for (let at = 0; at < tones.length; at += 4) {
    if (fullColor > 0 && !Number.isNaN(tones[at])) {
      tones[at] = linearOf(tones[at] * perColor);
      tones[at + 1] = linearOf(tones[at + 1] * perColor);
      tones[at + 2] = linearOf(tones[at + 2] * perColor);
    } else {
      const grey = (tones[at + 3] - black) / (white - black);
      tones[at] = tones[at + 1] = tones[at + 2] = linearOf(Number.isNaN(grey) ? 0.5 : grey);
    }
    tones[at + 3] = 1;
  }
  return { mapping: 'controlPoint', size: 4, values: tones };
}

/** Scanners use anything from 8 to 16 bits of an intensity, so its range is taken from a sample. */
function rangeOfIntensity(tones: Float32Array): [number, number] {
  const count = tones.length / 4;
  const length = Math.min(count, GLARE_SAMPLES);
  const sample = new Float32Array(length)
    .map((_, i) => tones[Math.floor((i * count) / length) * 4 + 3])
    .filter(Number.isFinite)
    .sort();
  const black = Math.min(sample[0], 0);
  const white = sample[Math.floor(sample.length * (1 - GLARE))];
  return [black, white > black ? white : sample[sample.length - 1]];
}

// Digests of an element's text and numbers. Text is hashed. Numbers are not, since noise would
// change a hash however they were rounded first: they are summed, and the sums compared loosely.
import type { BuildingElement, ElementProperty, PropertyValue } from '../building.js';

export interface Digest {
  /** This hashes all but the numbers. */
  text: number;
  numbers: number;
}

/** A simple value, and where it is. */
interface Leaf {
  hash: number;
  /** This is 0 for all but a number. */
  steps: number;
}

/** A sum wraps around here, so that a huge number does not hide the change of a small one. */
const MODULUS = 2 ** 40;
/** A sum may differ by this much and be the same. */
const TOLERANCE = 256;
/** A number has changed if it differs by about this share of itself, or by the amount below. */
const RELATIVE_CHANGE = 2e-6;
const ABSOLUTE_CHANGE = 0.0005;
/** Past this size, a double is too coarse to show the absolute change. */
const HUGE = 1e9;
/** Exporters write these to about six places, so below one unit their noise is not relative. */
const ROUNDED_UNITS = new Set(['m', 'm2', 'm3', 'rad']);

/** Returns a hash of 32 bits. Null and the empty text differ. */
export function hashText(text: string | null, seed = 0): number {
  let hash = stir(seed, text?.length ?? -1);
  for (let i = 0; text && i < text.length; i++) hash = stir(hash, text.charCodeAt(i));
  return stir(hash, 0) >>> 0;
}

export function digestProperties(element: BuildingElement): Digest {
  const leaves: Leaf[] = [];
  const addAll = (properties: ElementProperty[], seed: number): void => {
    for (const { set, name, value, unit } of properties) {
      addLeaves(leaves, value, hashText(unit, hashText(name, hashText(set, seed))), unit);
    }
  };
  addAll(element.properties, hashText('property'));
  addAll(element.quantities, hashText('quantity'));
  for (const name of element.materials) addLeaves(leaves, name, hashText('material'), null);

  const digest = { text: 0, numbers: 0 };
  leaves.sort((a, b) => a.hash - b.hash || a.steps - b.steps);
  leaves.forEach(({ hash, steps }, at) => {
    // Tekla and Renga write some properties twice, and noise may tell the two apart.
    if (at > 0 && leaves[at - 1].hash === hash && steps - leaves[at - 1].steps < 1) return;
    // Each number has a weight of its own, so that two changes do not cancel.
    const term = Math.round((0.5 + hash / 2 ** 32) * steps * TOLERANCE);
    digest.text = (digest.text + hash) >>> 0;
    digest.numbers = (digest.numbers + (term % MODULUS) + MODULUS) % MODULUS;
  });
  return digest;
}

export function haveSameProperties(a: Digest, b: Digest): boolean {
  const gap = Math.abs(a.numbers - b.numbers);
  return a.text === b.text && Math.min(gap, MODULUS - gap) <= TOLERANCE;
}

/** `path` is a hash of where the value is. */
function addLeaves(leaves: Leaf[], value: PropertyValue, path: number, unit: string | null): void {
  if (typeof value === 'number' && Number.isFinite(value)) {
    leaves.push({ hash: path, steps: countSteps(value, unit) });
  } else if (typeof value === 'object' && value !== null) {
    leaves.push({ hash: hashText(null, path), steps: 0 });
    for (const [key, part] of Object.entries(value)) {
      addLeaves(leaves, part, hashText(key, path), unit);
    }
  } else {
    leaves.push({ hash: hashText(`${value}`, hashText(typeof value, path)), steps: 0 });
  }
}

/** Counts how many of the least changes that matter lie between zero and a number. */
function countSteps(value: number, unit: string | null): number {
  const small = ROUNDED_UNITS.has(unit ?? '') ? 1 : 1e-7;
  const clamped = Math.max(-1e300, Math.min(value, 1e300));
  return (
    Math.asinh(clamped / small) / RELATIVE_CHANGE +
    (Math.asinh(clamped / HUGE) * HUGE) / ABSOLUTE_CHANGE
  );
}

/** Hashes 32 more bits. */
export function stir(hash: number, bits: number): number {
  const stirred = Math.imul(hash ^ bits, 0x9e3779b1) + 1;
  return stirred ^ (stirred >>> 15);
}

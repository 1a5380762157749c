// Digests of an element's text and numbers. Text is hashed. Numbers are not, since noise would
// change a hash however they were rounded first: they are summed, and the sums compared loosely.
import type { BuildingElement, ElementProperty, PropertyValue } from '../building.js';

export interface PropertyDigest {
  /** This hashes all but the numbers. */
  text: number;
  numbers: number;
}

/** A sum wraps around here, so that it is exact and the order of its terms does not matter. */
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

export function digestProperties(element: BuildingElement): PropertyDigest {
  const digest = { text: 0, numbers: 0 };
  for (const name of element.materials) addValue(digest, name, hashText('material'), null);
  addProperties(digest, element.properties, hashText('property'));
  addProperties(digest, element.quantities, hashText('quantity'));
  return digest;
}

export function haveSameProperties(a: PropertyDigest, b: PropertyDigest): boolean {
  const gap = Math.abs(a.numbers - b.numbers);
  return a.text === b.text && Math.min(gap, MODULUS - gap) <= TOLERANCE;
}

function addProperties(digest: PropertyDigest, properties: ElementProperty[], seed: number): void {
  for (const { set, name, value, unit } of properties) {
    addValue(digest, value, hashText(unit, hashText(name, hashText(set, seed))), unit);
  }
}

/** `path` is a hash of where the value is. */
function addValue(
  digest: PropertyDigest,
  value: PropertyValue,
  path: number,
  unit: string | null,
): void {
  const kind = hashText(typeof value, path);
  const isComposite = typeof value === 'object' && value !== null;
  const isNumber = typeof value === 'number' && Number.isFinite(value);
  digest.text = (digest.text + (isComposite || isNumber ? kind : hashText(`${value}`, kind))) >>> 0;
  if (isComposite) {
    for (const [key, part] of Object.entries(value)) {
      addValue(digest, part, hashText(key, path), unit);
    }
  } else if (isNumber) {
    // Each number has a weight of its own, so that two changes do not cancel.
    const term = Math.round((0.5 + kind / 2 ** 32) * countSteps(value, unit) * TOLERANCE);
    digest.numbers = (digest.numbers + (term % MODULUS) + MODULUS) % MODULUS;
  }
}

/** Counts how many of the least changes that matter lie between zero and a number. */
function countSteps(value: number, unit: string | null): number {
  const small = ROUNDED_UNITS.has(unit ?? '') ? 1 : 1e-7;
  const clamped = Math.max(-1e300, Math.min(value, 1e300));
  return (
    Math.asinh(clamped / small) / RELATIVE_CHANGE +
    (Math.asinh(value / HUGE) * HUGE) / ABSOLUTE_CHANGE
  );
}

function stir(hash: number, bits: number): number {
  const stirred = Math.imul(hash ^ bits, 0x9e3779b1) + 1;
  return stirred ^ (stirred >>> 15);
}

// A fingerprint holds what is compared between two versions of an element, packed as Base64.
import { MeshError, quote } from '../../errors.js';
import type { Quaternion, Vector3 } from '../../geometry/matrix.js';
import type { Geometry } from './compare-geometry.js';
import type { Digest } from './digests.js';
import type { Form } from './form.js';

export interface Traits extends Geometry {
  /** These three are hashes. */
  name: number;
  type: number;
  storey: number;
  properties: Digest;
}

/** Measures are rounded to this many parts of a unit, so that most noise leaves the text as it is. */
const PRECISION = 2 ** 24;
/** These are the sizes for an element with no shape, and for one with a shape. */
const [SHAPELESS_BYTES, SHAPED_BYTES] = [64, 222];

export function writeFingerprint(traits: Traits): string {
  const { name, type, storey, properties, position, rotation, form, recipe } = traits;
  const bytes = Buffer.alloc(form ? SHAPED_BYTES : SHAPELESS_BYTES);
  let at = 0;
  const doubles = (values: number[]): void =>
    values.forEach((value) => (at = bytes.writeDoubleLE(round(value), at)));
  const floats = (values: number[]): void =>
    values.forEach((value) => (at = bytes.writeFloatLE(round(value), at)));

  for (const hash of [name, type, storey, properties.text]) at = bytes.writeUInt32LE(hash, at);
  doubles([properties.numbers, ...position]);
  floats(rotation);
  if (form) {
    const { centre, box, surface, corners, isMirrored } = form;
    doubles(centre);
    floats([...box.min, ...box.max]);
    floats([surface.weight, ...surface.spread, ...surface.skew]);
    floats([corners.weight, ...corners.spread, ...corners.skew, ...corners.mean]);
    for (const count of [corners.bluntCount, corners.marginalCount, Number(isMirrored)]) {
      at = bytes.writeUInt16LE(Math.min(count, 0xffff), at);
    }
    at = bytes.writeUInt32LE(recipe?.text ?? 0, at);
    doubles([recipe?.numbers ?? NaN]);
  }
  return bytes.toString('base64url');
}

export function readFingerprint(fingerprint: string): Traits {
  const bytes = Buffer.from(fingerprint, 'base64url');
  if (bytes.length !== SHAPELESS_BYTES && bytes.length !== SHAPED_BYTES) {
    throw new MeshError('MALFORMED', `${quote(fingerprint)} is no element's fingerprint.`);
  }
  let at = 0;
  const hash = (): number => bytes.readUInt32LE((at += 4) - 4);
  const count = (): number => bytes.readUInt16LE((at += 2) - 2);
  const float = (): number => bytes.readFloatLE((at += 4) - 4);
  const double = (): number => bytes.readDoubleLE((at += 8) - 8);
  const vector = (next = float): Vector3 => [next(), next(), next()];
  const tensor = (): number[] => [...vector(), ...vector()];
  const form = (): Form => ({
    centre: vector(double),
    box: { min: vector(), max: vector() },
    surface: { weight: float(), spread: tensor(), skew: vector(), mean: [0, 0, 0] },
    corners: {
      weight: float(),
      spread: tensor(),
      skew: vector(),
      mean: vector(),
      bluntCount: count(),
      marginalCount: count(),
    },
    isMirrored: count() === 1,
  });
  const recipe = (): Digest | undefined => {
    const [text, numbers] = [hash(), double()];
    return Number.isNaN(numbers) ? undefined : { text, numbers };
  };
  return {
    name: hash(),
    type: hash(),
    storey: hash(),
    properties: { text: hash(), numbers: double() },
    position: vector(double),
    rotation: [...vector(), float()] satisfies Quaternion,
    ...(bytes.length === SHAPED_BYTES && { form: form(), recipe: recipe() }),
  };
}

/** Adding 0 turns -0 into 0. */
function round(value: number): number {
  return Math.round(value * PRECISION) / PRECISION + 0;
}

// https://registry.khronos.org/glTF/specs/2.0/glTF-2.0.html
import type { Wrap } from '../../scene/material.js';
import type { AnimationChannel } from '../../scene/scene.js';

export const GLB_MAGIC = 0x46546c67;
export const JSON_CHUNK = 0x4e4f534a;
export const BINARY_CHUNK = 0x004e4942;

export const UNSIGNED_SHORT = 5123;
export const UNSIGNED_INT = 5125;
export const FLOAT = 5126;

/** This gives the number of components in each type of accessor. */
export const TYPE_SIZES: Record<string, number> = {
  SCALAR: 1,
  VEC2: 2,
  VEC3: 3,
  VEC4: 4,
  MAT4: 16,
};

/** These bits span a mesh's longest side, which gives under 2 mm in a building of 100 m. */
export const POSITION_BITS = 16;
/** These bits span a texture, which gives a quarter of a pixel at 4,096 pixels. */
export const UV_BITS = 14;
export const COLOR_BITS = 12;

export const WRAP_CODES: Record<Wrap, number> = { repeat: 10497, clamp: 33071, mirror: 33648 };

export const INTERPOLATIONS: Record<AnimationChannel['interpolation'], string> = {
  linear: 'LINEAR',
  step: 'STEP',
  cubicSpline: 'CUBICSPLINE',
};

/** This gives the extension that lets a texture use each kind of image beyond PNG and JPEG. */
export const IMAGE_EXTENSIONS: Record<string, string | undefined> = {
  'image/webp': 'EXT_texture_webp',
  'image/ktx2': 'KHR_texture_basisu',
};

/** Returns the key of a table that has this value. */
export function keyOf<Key extends string>(
  table: Record<Key, unknown>,
  value: unknown,
): Key | undefined {
  return (Object.keys(table) as Key[]).find((key) => table[key] === value);
}

import type { UvTransform } from '../../scene/material.js';

// V runs down in KHR_texture_transform and up in the scene model. Turning it over before and after
// a transform leaves the scale and the angle as they are, and moves only the offset.

export function fromGltfTransform({ offset, scale, rotation }: UvTransform): UvTransform {
  const u = offset[0] + Math.sin(rotation) * scale[1];
  return { offset: [u, 1 - offset[1] - Math.cos(rotation) * scale[1]], scale, rotation };
}

export function toGltfTransform({ offset, scale, rotation }: UvTransform): UvTransform {
  const u = offset[0] - Math.sin(rotation) * scale[1];
  return { offset: [u, 1 - offset[1] - Math.cos(rotation) * scale[1]], scale, rotation };
}

import type { Extras, Material } from './model.js';
import { triggersOf } from './references.js';

/**
 * Lays `upper` over `lower`. Materials and lights are matched by name, and they and the sections
 * that are objects are merged key by key. Any other list is replaced whole.
 */
export function overlay(lower: Extras, upper: Extras): Extras {
  const merged: Extras = { ...lower, ...upper };
  for (const key of ['autoTour', 'camera', 'sky', 'ambientLight', 'ambientOcclusion'] as const) {
    if (lower[key] && upper[key])
      Object.assign(merged, { [key]: { ...lower[key], ...upper[key] } });
  }
  if (lower.materials && upper.materials) {
    merged.materials = byName(lower.materials, upper.materials, overlayMaterial);
  }
  if (lower.lights && upper.lights) {
    merged.lights = byName(lower.lights, upper.lights, (under, over) => ({ ...under, ...over }));
  }
  return merged;
}

/** Writes extras.json as Shapespark's own example does, with `triggers` and never `trigger`. */
export function extrasJson(extras: Extras): string {
  const materialPickers = extras.materialPickers?.map((picker) => ({
    ...picker,
    trigger: undefined,
    triggers: triggersOf(picker, []).map(([trigger]) => trigger),
  }));
  return `${JSON.stringify({ ...extras, materialPickers }, null, 2)}\n`;
}

/**
 * Shapespark prefers a texture to a number, so a number in the upper layer removes the lower
 * layer's texture.
 */
function overlayMaterial(under: Material, over: Material): Material {
  const merged = { ...under, ...over };
  if (over.roughness !== undefined && !over.roughnessTexture) delete merged.roughnessTexture;
  if (over.metallic !== undefined && !over.metallicTexture) delete merged.metallicTexture;
  if (over.baseColor && over.baseColorTexture === undefined && under.baseColorTexture) {
    merged.baseColorTexture = null;
  }
  return merged;
}

function byName<T extends { name?: string }>(
  lower: T[],
  upper: T[],
  merge: (under: T, over: T) => T,
): T[] {
  const items = new Map(lower.map((item) => [item.name, item]));
  for (const item of upper) {
    const under = items.get(item.name);
    items.set(item.name, under ? merge(under, item) : item);
  }
  return [...items.values()];
}

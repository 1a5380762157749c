import { highestIndex } from '../geometry/bounds.js';
import { clampUnit, srgbToLinear } from './color.js';
import type { Layer, Mapping, Mesh } from './mesh.js';

/**
 * Builds a layer from an exporter's arrays. Many mark a missing value by the index -1, which gets
 * `filler`.
 */
export function toLayer(
  mapping: Mapping,
  size: number,
  numbers: ArrayLike<number>,
  indices: Uint32Array | undefined,
  filler: number,
): Layer {
  const count = Math.floor(numbers.length / size);
  if (!indices || highestIndex(indices) < count) {
    const values = numbers instanceof Float32Array ? numbers : new Float32Array(numbers);
    return {
      mapping,
      size,
      indices,
      values: values.length % size ? values.subarray(0, count * size) : values,
    };
  }
  const values = new Float32Array((count + 1) * size);
  values.set(numbers);
  values.fill(filler, count * size);
  return { mapping, size, indices: indices.map((index) => Math.min(index, count)), values };
}

/** Adds layers of sRGB and alpha: the first as the mesh's colours, and the rest as attributes. */
export function withColorSets(mesh: Mesh, layers: Layer[]): Mesh {
  if (layers.length === 0) return mesh;
  const [colors, ...others] = layers.map((layer) => ({
    ...layer,
    values: layer.values.map((part, i) => clampUnit(i % 4 === 3 ? part : srgbToLinear(part))),
  }));
  const attributes = Object.fromEntries(others.map((layer, i) => [`COLOR_${i + 1}`, layer]));
  return others.length > 0 ? { ...mesh, colors, attributes } : { ...mesh, colors };
}

import { clampUnit, srgbToLinear } from './color.js';
import type { Layer, Mapping, Mesh } from './mesh.js';

/**
 * A layer from numbers as exporters leave them. One that is not finite becomes `filler`, and so
 * does the value of an index out of range, since -1 is how many say "none here".
 */
export function toLayer(
  mapping: Mapping,
  size: number,
  numbers: ArrayLike<number>,
  indices: Uint32Array | undefined,
  filler: number,
): Layer {
  const count = Math.floor(numbers.length / size);
  let gaps = false;
  if (indices) for (let i = 0; i < indices.length && !gaps; i++) gaps = indices[i] >= count;

  const values = new Float32Array((gaps ? count + 1 : count) * size).fill(filler, count * size);
  for (let i = 0; i < count * size; i++) {
    const value = Math.fround(numbers[i]);
    values[i] = Number.isFinite(value) ? value : filler;
  }
  const mended = gaps ? indices?.map((index) => Math.min(index, count)) : indices;
  return { mapping, size, values, indices: mended };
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

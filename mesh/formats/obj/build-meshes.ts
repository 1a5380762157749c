import type { Warnings } from '../../checks/warnings.js';
import { srgbToLinear } from '../../scene/color.js';
import { pick } from '../../scene/layers.js';
import type { Material } from '../../scene/material.js';
import { createMesh, type Layer, type Mesh } from '../../scene/mesh.js';
import { ABSENT, type Elements } from './elements.js';
import type { ObjParser } from './parse-obj.js';

/** A selection of the file's values is a range or a list of indices. */
type Selection = { first: number; end: number } | Uint32Array;

/** Cuts the file's lists, which all objects share, into meshes that each have their own. */
export class MeshBuilder {
  private readonly positions: Float64Array;
  private readonly colors?: Float32Array;
  private renumbering?: Uint32Array;

  constructor(
    private readonly file: ObjParser,
    private readonly materials: (Material | undefined)[],
    private readonly warnings: Warnings,
  ) {
    this.positions = file.positions.finish();
    if (file.colors.length > 0) {
      file.colors.padTo((this.positions.length / 3) * 4, -1);
      this.colors = toLinear(file.colors.finish());
    }
  }

  pointCloud(name: string): Mesh {
    const { positions, colors } = this;
    const normals = this.file.normals.finish();
    return createMesh({
      name,
      kind: 'points',
      positions,
      colors: colors && { mapping: 'controlPoint', size: 4, values: colors },
      normals:
        normals.length === positions.length
          ? { mapping: 'controlPoint', size: 3, values: normals }
          : undefined,
    });
  }

  /**
   * Builds a mesh of the polygons from `first` up to `end`. Their indices are renumbered in place.
   */
  build(name: string, elements: Elements, first: number, end: number): Mesh {
    const starts = elements.starts.data;
    const from = starts[first];
    const indices = elements.points.data.subarray(from, starts[end]);
    const used = this.renumber(indices, this.positions.length / 3);
    const mesh = createMesh({
      name,
      kind: elements.kind,
      indices,
      positions: take(this.positions, used, 3),
    });
    if (elements.kind === 'polygons' && indices.length !== (end - first) * 3) {
      mesh.polygonStarts = starts.slice(first, end + 1);
      for (let i = 0; i <= end - first; i++) mesh.polygonStarts[i] -= from;
    }
    if (this.colors)
      mesh.colors = { mapping: 'controlPoint', size: 4, values: take(this.colors, used, 4) };
    const uvs = this.layer(elements, 'uvs', from, indices.length);
    if (uvs) mesh.uvSets = [uvs];
    mesh.normals = this.layer(elements, 'normals', from, indices.length);

    const groups = elements.smoothing.of(first, end);
    if (groups !== 0) {
      mesh.smoothingGroups =
        typeof groups === 'number' ? new Uint32Array(end - first).fill(groups) : groups;
    }
    this.assignMaterials(mesh, elements.materials.of(first, end));
    return mesh;
  }

  private layer(
    elements: Elements,
    key: 'uvs' | 'normals',
    from: number,
    cornerCount: number,
  ): Layer | undefined {
    const list = elements[key];
    if (list.length <= from) return undefined;
    list.padTo(from + cornerCount, ABSENT);
    const source = this.file[key];
    const size = key === 'uvs' ? 2 : 3;
    const count = source.length / size;

    const indices = list.data.subarray(from, from + cornerCount);
    let absent = 0;
    let stray = false;
    for (let i = 0; i < indices.length; i++) {
      if (indices[i] < count) continue;
      stray ||= indices[i] !== ABSENT;
      indices[i] = count;
      absent++;
    }
    if (stray) {
      const what = key === 'uvs' ? 'UVs' : 'normals';
      this.warnings.add(
        'REPAIRED',
        `OBJ faces use more ${what} than the file's ${count}; those corners have none.`,
      );
    }
    if (absent === indices.length) return undefined;
    // Corners without a value get the zeros that lie past the last one.
    if (absent > 0) source.reserve(size);
    const values = take(source.data, this.renumber(indices, count + 1), size);
    return { mapping: 'corner', size, values, indices };
  }

  /** Makes `indices` count from 0 within the values that they use, and says which those are. */
  private renumber(indices: Uint32Array, count: number): Selection {
    let first = indices[0];
    let last = first;
    for (let i = 1; i < indices.length; i++) {
      if (indices[i] < first) first = indices[i];
      else if (indices[i] > last) last = indices[i];
    }
    if (last - first < indices.length) {
      if (first > 0) for (let i = 0; i < indices.length; i++) indices[i] -= first;
      return { first, end: last + 1 };
    }

    if (!this.renumbering || this.renumbering.length < count)
      this.renumbering = new Uint32Array(count);
    const numbers = this.renumbering;
    const used = new Uint32Array(indices.length);
    let total = 0;
    for (let i = 0; i < indices.length; i++) {
      const index = indices[i];
      // A number left by an earlier mesh does not point back at its value, so none need clearing.
      if (numbers[index] >= total || used[numbers[index]] !== index)
        used[(numbers[index] = total++)] = index;
      indices[i] = numbers[index];
    }
    return used.subarray(0, total);
  }

  private assignMaterials(mesh: Mesh, numbers: number | Uint32Array): void {
    if (typeof numbers === 'number') {
      const material = this.materials[numbers];
      if (material) mesh.materials = [material];
      return;
    }
    const places = new Map<number, number>();
    for (const number of new Set(numbers)) {
      const material = this.materials[number];
      if (material) places.set(number, mesh.materials.push(material) - 1);
    }
    if (places.size > 0) mesh.polygonMaterials = numbers.map((it) => places.get(it) ?? places.size);
  }
}

function take<T extends Float64Array | Float32Array>(
  source: T,
  selection: Selection,
  size: number,
): T {
  return 'first' in selection
    ? (source.subarray(selection.first * size, selection.end * size) as T)
    : pick(source, selection, size);
}

function toLinear(colors: Float32Array): Float32Array {
  // A little past 1 is rounding in a file of fractions, not a file of bytes.
  const full = colors.some((value) => value >= 2) ? 255 : 1;
  for (let i = 0; i < colors.length; i++) {
    const value = colors[i] === -1 ? 1 : colors[i] / full;
    colors[i] = i % 4 === 3 ? value : srgbToLinear(value);
  }
  return colors;
}

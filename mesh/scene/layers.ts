// Operations that select or replace parts of a mesh, and keep all of its layers in step.
import { allocate, type ArrayType } from '../io/pool.js';
import { countPolygons, polygonStart, sequence, type Layer, type Mesh } from './mesh.js';

export type LayerRole = 'normals' | 'tangents' | 'binormals' | 'uvs' | 'colors' | 'other';

/**
 * Returns a copy of the mesh with each layer replaced, including those of skins and morph targets.
 */
export function mapLayers(mesh: Mesh, map: (layer: Layer, role: LayerRole) => Layer): Mesh {
  const result = { ...mesh, uvSets: mesh.uvSets.map((layer) => map(layer, 'uvs')) };
  if (mesh.normals) result.normals = map(mesh.normals, 'normals');
  if (mesh.tangents) result.tangents = map(mesh.tangents, 'tangents');
  if (mesh.binormals) result.binormals = map(mesh.binormals, 'binormals');
  if (mesh.colors) result.colors = map(mesh.colors, 'colors');
  if (mesh.attributes) {
    const entries = Object.entries(mesh.attributes);
    result.attributes = Object.fromEntries(entries.map(([key, it]) => [key, map(it, 'other')]));
  }
  if (mesh.morphTargets) {
    result.morphTargets = mesh.morphTargets.map((target) => ({
      ...target,
      positions: target.positions && map(target.positions, 'other'),
      normals: target.normals && map(target.normals, 'other'),
      tangents: target.tangents && map(target.tangents, 'other'),
    }));
  }
  return result;
}

export function listLayers(mesh: Mesh): readonly Layer[] {
  const { normals, tangents, binormals, colors, uvSets, attributes, morphTargets } = mesh;
  return [
    normals,
    tangents,
    binormals,
    colors,
    ...uvSets,
    ...Object.values(attributes ?? {}),
    ...(morphTargets ?? []).flatMap((it) => [it.positions, it.normals, it.tangents]),
  ].filter((layer) => layer !== undefined);
}

/** Returns, for each corner, the index of its value in the layer, whatever the layer's mapping. */
export function cornerIndices(mesh: Mesh, layer: Layer): Uint32Array {
  if (layer.mapping === 'corner') return layer.indices ?? sequence(mesh.indices.length);
  const owners = layer.mapping === 'controlPoint' ? mesh.indices : cornerPolygons(mesh);
  return layer.indices ? pick(layer.indices, owners) : owners;
}

/** Returns the polygon that each corner belongs to. */
export function cornerPolygons(mesh: Mesh): Uint32Array {
  const polygons = new Uint32Array(mesh.indices.length);
  for (let polygon = 0, corner = 0, count = countPolygons(mesh); polygon < count; polygon++) {
    for (const end = polygonStart(mesh, polygon + 1); corner < end; corner++) {
      polygons[corner] = polygon;
    }
  }
  return polygons;
}

type Numbers = Float64Array | Float32Array | Uint32Array;

/** Returns the items of `source` at `indices`, where an item is `size` numbers. */
export function pick<T extends Numbers>(source: T, indices: Uint32Array, size = 1): T {
  const picked = allocate(source.constructor as ArrayType<T>, indices.length * size);
  if (size === 1) {
    for (let i = 0; i < indices.length; i++) picked[i] = source[indices[i]];
    return picked;
  }
  for (let i = 0, to = 0; i < indices.length; i++) {
    for (let from = indices[i] * size, end = from + size; from < end;)
      picked[to++] = source[from++];
  }
  return picked;
}

/**
 * Builds a mesh from some of the corners of another, and selects from every layer to match.
 * `polygons` gives the source of each new polygon, and `polygonStarts` is that of the result.
 */
export function selectCorners(
  mesh: Mesh,
  corners: Uint32Array,
  polygons: Uint32Array,
  polygonStarts?: Uint32Array,
): Mesh {
  const picked = new Map<Uint32Array, Uint32Array>();
  const pickCorners = (indices: Uint32Array): Uint32Array => {
    const result = picked.get(indices) ?? pick(indices, corners);
    picked.set(indices, result);
    return result;
  };
  return {
    ...mapLayers(mesh, (layer) => {
      if (layer.mapping === 'controlPoint') return layer;
      if (layer.mapping === 'corner') {
        return { ...layer, indices: layer.indices ? pickCorners(layer.indices) : corners };
      }
      return { ...layer, indices: layer.indices ? pick(layer.indices, polygons) : polygons };
    }),
    indices: pickCorners(mesh.indices),
    polygonStarts,
    smoothingGroups: mesh.smoothingGroups && pick(mesh.smoothingGroups, polygons),
    polygonMaterials: mesh.polygonMaterials && pick(mesh.polygonMaterials, polygons),
  };
}

/** Returns a mesh of the given polygons only. It still has all the control points. */
export function selectPolygons(mesh: Mesh, polygons: Uint32Array): Mesh {
  const starts = new Uint32Array(polygons.length + 1);
  for (let i = 0; i < polygons.length; i++) {
    starts[i + 1] =
      starts[i] + polygonStart(mesh, polygons[i] + 1) - polygonStart(mesh, polygons[i]);
  }
  const corners = new Uint32Array(starts[polygons.length]);
  for (let i = 0; i < polygons.length; i++) {
    for (let to = starts[i], from = polygonStart(mesh, polygons[i]); to < starts[i + 1];) {
      corners[to++] = from++;
    }
  }
  return selectCorners(mesh, corners, polygons, mesh.polygonStarts && starts);
}

/** Returns the polygons of each material in use. The index `materials.length` stands for none. */
export function groupByMaterial(mesh: Mesh): Map<number, Uint32Array> {
  const { polygonMaterials: chosen, materials } = mesh;
  if (!chosen) return new Map([[0, sequence(countPolygons(mesh))]]);
  const counts = new Uint32Array(materials.length + 1);
  for (let i = 0; i < chosen.length; i++) counts[Math.min(chosen[i], materials.length)]++;
  const groups = Array.from(counts, (count) => new Uint32Array(count));
  for (let i = chosen.length - 1; i >= 0; i--) {
    const material = Math.min(chosen[i], materials.length);
    groups[material][--counts[material]] = i;
  }
  return new Map([...groups.entries()].filter(([, polygons]) => polygons.length > 0));
}

/** Splits a mesh into meshes of at most one material each, which share its control points. */
export function splitByMaterial(mesh: Mesh): Mesh[] {
  if (!mesh.polygonMaterials) return [mesh];
  const groups = groupByMaterial(mesh);
  const whole = { ...mesh, polygonMaterials: undefined };
  return Array.from(groups, ([material, polygons]) => ({
    ...(groups.size === 1 ? whole : selectPolygons(whole, polygons)),
    materials: mesh.materials.slice(material, material + 1),
  }));
}

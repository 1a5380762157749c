// Meshes, as modelling tools store them: polygons over shared control points, with layers that may
// have indices of their own. `unifyVertices` and `triangulate` convert one to the form that a GPU
// draws.
import type { Material } from './material.js';

export type Mapping = 'controlPoint' | 'corner' | 'polygon';

/**
 * A layer is a vertex attribute, such as normals or UVs. It has one entry for each control point,
 * corner or polygon, as `mapping` says. The entries are in `indices` if it has those, and otherwise
 * in `values`.
 */
export interface Layer {
  mapping: Mapping;
  /** Each value has this many components. */
  size: number;
  values: Float32Array;
  indices?: Uint32Array;
  name?: string;
}

/** A morph target holds offsets that are multiplied by its weight and added to the mesh. */
export interface MorphTarget {
  name: string;
  weight: number;
  positions?: Layer;
  normals?: Layer;
  tangents?: Layer;
}

/**
 * A mesh is a set of polygons, lines or points. A corner is one use of a control point. A line
 * segment counts as a polygon of two corners, and a point as a polygon of one.
 *
 * Meshes share arrays freely, and an array may be a view of a larger buffer. So nothing writes into
 * one once it is built: make a new array and a new mesh. To give one instance other materials, use
 * `{ ...mesh, materials }`.
 */
export interface Mesh {
  name: string;
  kind: 'polygons' | 'lines' | 'points';
  /** Each control point has an x, a y and a z here. */
  positions: Float64Array;
  /**
   * Each corner names its control point here. A polygon runs counter-clockwise, seen from its
   * front.
   */
  indices: Uint32Array;
  /**
   * This lists each polygon's first corner, then the corner count. It is absent if all are
   * triangles.
   */
  polygonStarts?: Uint32Array;
  /**
   * Normals have 3 components. A zero vector means "none here", and `completeNormals` fills it in.
   */
  normals?: Layer;
  /** Tangents have 4 components, as in glTF: the binormal is cross(normal, tangent) × w. */
  tangents?: Layer;
  /** Binormals have 3 components. */
  binormals?: Layer;
  /** UVs have 2 components. V runs up from the bottom of the image, unlike in glTF. */
  uvSets: Layer[];
  /** Colours have 4 components: linear red, green and blue, and alpha. */
  colors?: Layer;
  /** Each polygon has a group. Neighbours in one group shade smoothly, and group 0 is flat. */
  smoothingGroups?: Uint32Array;
  materials: Material[];
  /**
   * Each polygon has an index into `materials`, or past its end for none. If absent, all use the
   * first.
   */
  polygonMaterials?: Uint32Array;
  /**
   * Other layers are kept by their glTF names, such as `JOINTS_0`, `COLOR_1` or `_FEATURE_ID_0`.
   */
  attributes?: Record<string, Layer>;
  morphTargets?: MorphTarget[];
  /** In each named variant of a glTF model, this material replaces the first. */
  materialVariants?: Map<string, Material>;
  /**
   * A writer that compresses may round positions to steps of up to this, in the mesh's own units.
   * If absent, the step follows from the mesh's size.
   */
  precision?: number;
  metadata?: Record<string, unknown>;
}

/** This attribute holds each vertex's row in the scene's `features`. */
export const FEATURE_IDS = '_FEATURE_ID_0';

const CORNERS = { polygons: 3, lines: 2, points: 1 };

/**
 * Creates a mesh, of polygons by default. Without `indices`, each control point is used once, in
 * order.
 */
export function createMesh(parts: Partial<Mesh> & Pick<Mesh, 'positions'>): Mesh {
  // Naming every property gives all meshes one shape, which keeps code that reads them fast.
  return {
    name: parts.name ?? '',
    kind: parts.kind ?? 'polygons',
    positions: parts.positions,
    indices: parts.indices ?? sequence(parts.positions.length / 3),
    polygonStarts: parts.polygonStarts,
    normals: parts.normals,
    tangents: parts.tangents,
    binormals: parts.binormals,
    uvSets: parts.uvSets ?? [],
    colors: parts.colors,
    smoothingGroups: parts.smoothingGroups,
    materials: parts.materials ?? [],
    polygonMaterials: parts.polygonMaterials,
    attributes: parts.attributes,
    morphTargets: parts.morphTargets,
    materialVariants: parts.materialVariants,
    precision: parts.precision,
    metadata: parts.metadata,
  } satisfies Record<keyof Mesh, unknown>;
}

/** Returns the numbers from 0 up to `length`. */
export function sequence(length: number): Uint32Array {
  const numbers = new Uint32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

export function countPolygons(mesh: Mesh): number {
  return mesh.polygonStarts
    ? mesh.polygonStarts.length - 1
    : mesh.indices.length / CORNERS[mesh.kind];
}

export function countTriangles(mesh: Mesh): number {
  return mesh.kind === 'polygons' ? mesh.indices.length - 2 * countPolygons(mesh) : 0;
}

/** Returns a polygon's first corner. Its corners run from there up to the start of the next. */
export function polygonStart(mesh: Mesh, polygon: number): number {
  return mesh.polygonStarts ? mesh.polygonStarts[polygon] : polygon * CORNERS[mesh.kind];
}

export function materialOf(mesh: Mesh, polygon: number): Material | undefined {
  return mesh.materials[mesh.polygonMaterials ? mesh.polygonMaterials[polygon] : 0];
}

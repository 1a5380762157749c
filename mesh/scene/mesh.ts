import type { Material } from './material.js';

export type Mapping = 'controlPoint' | 'corner' | 'polygon';

/** Values attached to a mesh. `mapping` says what there is one of, in `indices` or else `values`. */
export interface Layer {
  mapping: Mapping;
  /** Numbers to a value. */
  size: number;
  values: Float32Array;
  indices?: Uint32Array;
  name?: string;
}

/** Offsets that are added to the mesh, times the target's weight. */
export interface MorphTarget {
  name: string;
  weight: number;
  positions?: Layer;
  normals?: Layer;
  tangents?: Layer;
}

/**
 * A corner is one use of a control point. A line segment counts as a polygon of two corners, and a
 * point as a polygon of one.
 *
 * Meshes share arrays freely, so nothing writes into one once it is built: make a new array and a
 * new mesh. To give one instance other materials, use `{ ...mesh, materials }`.
 */
export interface Mesh {
  name: string;
  kind: 'polygons' | 'lines' | 'points';
  /** Control points: x, y, z. */
  positions: Float64Array;
  /** The control point at each corner. A polygon runs counter-clockwise, seen from its front. */
  indices: Uint32Array;
  /** Each polygon's first corner, then the corner count. Absent if all polygons are triangles. */
  polygonStarts?: Uint32Array;
  /** Size 3. A zero vector means "none here", and `completeNormals` fills it in. */
  normals?: Layer;
  /** Size 4, as in glTF: the binormal is cross(normal, tangent) × w. */
  tangents?: Layer;
  /** Size 3. */
  binormals?: Layer;
  /** Size 2. V runs up from the bottom of the image, unlike in glTF. */
  uvSets: Layer[];
  /** Size 4: linear red, green and blue, and alpha. */
  colors?: Layer;
  /** One for each polygon. Neighbours in one group shade smoothly; group 0 is flat. */
  smoothingGroups?: Uint32Array;
  materials: Material[];
  /** Each polygon's index in `materials`; past its end means none. If absent, all use the first. */
  polygonMaterials?: Uint32Array;
  /** Other layers, by their glTF names: `JOINTS_0`, `WEIGHTS_0`, `COLOR_1`, `_FEATURE_ID_0`. */
  attributes?: Record<string, Layer>;
  morphTargets?: MorphTarget[];
  /** What replaces the first material in each named variant of a glTF model. */
  materialVariants?: Map<string, Material>;
  metadata?: Record<string, unknown>;
}

const CORNERS = { polygons: 3, lines: 2, points: 1 };

/** Polygons by default. Without `indices`, the control points are used once each, in order. */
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
    metadata: parts.metadata,
  } satisfies Record<keyof Mesh, unknown>;
}

/** 0, 1, 2 and so on. */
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

/** A polygon's corners run from its own start up to that of the next. */
export function polygonStart(mesh: Mesh, polygon: number): number {
  return mesh.polygonStarts ? mesh.polygonStarts[polygon] : polygon * CORNERS[mesh.kind];
}

export function materialOf(mesh: Mesh, polygon: number): Material | undefined {
  return mesh.materials[mesh.polygonMaterials ? mesh.polygonMaterials[polygon] : 0];
}

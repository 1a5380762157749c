// A report is plain JSON: it is stored with a job, and printed by `sitegraph inspect --json`.
import type { MeshFormat } from '../formats/table.js';
import type { Bounds } from '../geometry/bounds.js';
import type { Matrix, Trs } from '../geometry/matrix.js';
import type { Material, TextureSlot } from '../scene/material.js';
import type { Mapping, Mesh } from '../scene/mesh.js';
import type { AnimationChannel, Camera, Light } from '../scene/scene.js';

/** These count the edges of polygons, not of their triangles. Coincident points count as one. */
export interface EdgeCounts {
  edgeCount: number;
  /** An open edge has a polygon on one side only. */
  openEdgeCount: number;
  /** A non-manifold edge is shared by more than two polygons. */
  nonManifoldEdgeCount: number;
  /** A flipped edge lies between two polygons that face opposite ways. */
  flippedEdgeCount: number;
}

export interface ShapeCounts extends EdgeCounts {
  /** Counts only the control points that a polygon, line or point uses. */
  vertexCount: number;
  polygonCount: number;
  triangleCount: number;
  lineCount: number;
  pointCount: number;
  zeroAreaCount: number;
}

/** These are measured in world space, in the rest pose, with every instance counted. */
export interface Measures extends ShapeCounts {
  surfaceArea: number;
  /** It is null unless the model is watertight. */
  volume: number | null;
  watertight: boolean;
  bounds: Bounds | null;
}

export interface TransformReport extends Trs {
  matrix: Matrix;
}

export interface NodeReport {
  index: number;
  name: string;
  depth: number;
  parentIndex: number | null;
  childIndices: number[];
  meshIndices: number[];
  local: TransformReport;
  world: TransformReport;
  visible: boolean;
  castsShadows: boolean;
  receivesShadows: boolean;
  camera: Camera['type'] | null;
  light: Light['type'] | null;
  jointCount: number;
}

export interface LayerReport {
  kind:
    | 'normals'
    | 'tangents'
    | 'binormals'
    | 'uvs'
    | 'colors'
    | 'smoothingGroups'
    | 'materials'
    | 'other';
  name: string | null;
  mapping: Mapping;
  indexed: boolean;
  valueCount: number;
}

export interface PartReport extends ShapeCounts {
  index: number;
  name: string;
  kind: Mesh['kind'];
  instanceCount: number;
  layers: LayerReport[];
  materialIndices: number[];
  morphTargets: string[];
}

export interface MaterialReport extends Pick<
  Material,
  'name' | 'shading' | 'baseColor' | 'opacity' | 'emissive' | 'unlit' | 'doubleSided'
> {
  index: number;
  metallic: number;
  roughness: number;
  textures: { slot: TextureSlot; textureIndex: number; uvSet: number }[];
}

export interface TextureReport {
  index: number;
  name: string;
  mediaType: string;
  size: number;
  width: number | null;
  height: number | null;
}

export interface ClipReport {
  name: string;
  /** The duration is in seconds. */
  duration: number;
  channelCount: number;
  keyframeCount: number;
  nodeCount: number;
  properties: AnimationChannel['property'][];
}

export interface Validation {
  validatorVersion: string;
  errorCount: number;
  warningCount: number;
  truncated: boolean;
  findings: {
    severity: 'error' | 'warning' | 'info' | 'hint';
    code: string;
    message: string;
    pointer: string | null;
  }[];
}

/** An index into a list may lie past its end if the report is `truncated`. */
export interface Contents {
  nodeCount: number;
  meshCount: number;
  materialCount: number;
  textureCount: number;
  animationCount: number;
  /** Parents come first. A node that is drawn in several places is listed once for each. */
  nodes: NodeReport[];
  meshes: PartReport[];
  materials: MaterialReport[];
  textures: TextureReport[];
  animations: ClipReport[];
  truncated: boolean;
}

export interface Simplification {
  sourceTriangleCount: number;
  sourcePointCount: number;
  /**
   * This is the larger of two distances, in metres: how far meshoptimizer estimates that the surface
   * has moved, and the furthest that a dropped point can lie from one that was kept.
   */
  error: number;
}

export interface MeshReport extends Measures, Contents {
  format: MeshFormat;
  /** It is true if the format names no unit or up axis. Lengths are then the file's own numbers. */
  unitless: boolean;
  missingCompanions: string[];
  /** It is null except when a glTF file is inspected. */
  validation: Validation | null;
  /** It is present only for a result that was simplified. */
  simplification?: Simplification;
}

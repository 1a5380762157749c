// The scene model. Every format reads into a `Scene` and writes from one, so no format knows of
// another. A scene is a graph of nodes, which place meshes, cameras and lights. It is plain data:
// mesh.ts and material.ts describe its parts, and walk.ts traverses and copies it.
import type { Bounds } from '../geometry/bounds.js';
import { IDENTITY, type Matrix, type Vector3 } from '../geometry/matrix.js';
import type { Rgb } from './material.js';
import type { Mesh } from './mesh.js';

/** Metadata holds JSON values. glTF stores them as `extras`. */
export type Metadata = Record<string, unknown>;

/** A camera looks down its node's -Z axis, with +Y up. Its field of view is in radians. */
export type Camera = { name: string; near: number; far?: number } & (
  | { type: 'perspective'; verticalFov: number; aspectRatio?: number }
  | { type: 'orthographic'; halfWidth: number; halfHeight: number }
);

/** A light shines down its node's -Z axis. */
export interface Light {
  name: string;
  type: 'point' | 'spot' | 'directional' | 'ambient';
  color: Rgb;
  /** Intensity is in candela, or in lux for a directional light. */
  intensity: number;
  range?: number;
  /** The two cone angles are in radians from the axis of a spot light. */
  innerConeAngle?: number;
  outerConeAngle?: number;
}

/** A skin moves the meshes of a node by their `JOINTS_n` and `WEIGHTS_n` attributes. */
export interface Skin {
  name: string;
  joints: SceneNode[];
  inverseBindMatrices: Matrix[];
  skeleton?: SceneNode;
}

/** A node may have several parents, and is then drawn once under each. There are no cycles. */
export interface SceneNode {
  name: string;
  /** The transform is relative to the parent. */
  matrix: Matrix;
  meshes: Mesh[];
  children: SceneNode[];
  camera?: Camera;
  light?: Light;
  skin?: Skin;
  /** The three flags are true if absent. A hidden node hides its children. */
  visible?: boolean;
  castsShadows?: boolean;
  receivesShadows?: boolean;
  /**
   * If true, the children only place copies of the same meshes, which a GPU may draw in one call.
   */
  instanced?: boolean;
  /**
   * Numbers an element of a building. It covers the node's meshes, and those of its descendants
   * that have no number of their own.
   */
  featureId?: number;
  metadata?: Metadata;
}

export interface AnimationChannel {
  node: SceneNode;
  property: 'translation' | 'rotation' | 'scale' | 'weights';
  interpolation: 'linear' | 'step' | 'cubicSpline';
  /** The keyframe times are in seconds, in rising order. */
  times: Float32Array;
  /** The keyframe values are laid out as in glTF. A rotation is a quaternion x, y, z, w. */
  values: Float32Array;
}

export interface AnimationClip {
  name: string;
  channels: AnimationChannel[];
}

/** The table has a row for each feature id. The id after its last row stands for no element. */
export interface FeatureTable {
  globalIds: string[];
}

/** This describes the whole of a scan that was thinned as it was read. */
export interface Thinned {
  pointCount: number;
  bounds: Bounds;
  /** No point that was dropped lies farther than this from one that was kept. */
  error: number;
}

/** A scene is the root of the model. World space is right-handed, in metres, with Y up. */
export interface Scene {
  name: string;
  roots: SceneNode[];
  animations: AnimationClip[];
  /** `title`, `author`, `copyright`, `license` and `description` mean the same in every format. */
  metadata: Metadata;
  /**
   * This is true if the source names no unit or up axis (OBJ, STL, PLY, XYZ), so its numbers are as
   * found.
   */
  unitless?: boolean;
  /** If true, the glTF writer does not give its matt default to a mesh that has no material. */
  noDefaultMaterial?: boolean;
  /** If present, the glTF writer declares the feature ids of vertices and of instances. */
  features?: FeatureTable;
  /** The scene was moved to the origin, and adding this to a point puts it back. */
  offset?: Vector3;
  /** If present, the scene's one mesh is a sample of this scan. */
  thinned?: Thinned;
}

export function createNode(parts: Partial<SceneNode> = {}): SceneNode {
  // As with meshes, naming every property gives all nodes one shape.
  return {
    name: parts.name ?? '',
    matrix: parts.matrix ?? IDENTITY,
    meshes: parts.meshes ?? [],
    children: parts.children ?? [],
    camera: parts.camera,
    light: parts.light,
    skin: parts.skin,
    visible: parts.visible,
    castsShadows: parts.castsShadows,
    receivesShadows: parts.receivesShadows,
    instanced: parts.instanced,
    featureId: parts.featureId,
    metadata: parts.metadata,
  } satisfies Record<keyof SceneNode, unknown>;
}

export function createScene(parts: Partial<Scene> = {}): Scene {
  return { name: '', roots: [], animations: [], metadata: {}, ...parts };
}

import { IDENTITY, type Matrix } from '../geometry/matrix.js';
import type { Rgb } from './material.js';
import type { Mesh } from './mesh.js';

/** JSON values. glTF keeps them as `extras`. */
export type Metadata = Record<string, unknown>;

/** Looks down its node's -Z, with +Y up. */
export type Camera = { name: string; near: number; far?: number } & (
  | { type: 'perspective'; /** Radians. */ verticalFov: number; aspectRatio?: number }
  | { type: 'orthographic'; halfWidth: number; halfHeight: number }
);

/** Shines down its node's -Z. */
export interface Light {
  name: string;
  type: 'point' | 'spot' | 'directional' | 'ambient';
  color: Rgb;
  /** Candela, or lux for a directional light. */
  intensity: number;
  range?: number;
  /** Radians from the axis of a spot. */
  innerConeAngle?: number;
  outerConeAngle?: number;
}

/** Moves the meshes of a node by their `JOINTS_n` and `WEIGHTS_n` attributes. */
export interface Skin {
  name: string;
  joints: SceneNode[];
  inverseBindMatrices: Matrix[];
  skeleton?: SceneNode;
}

/** A node may have several parents, and is then drawn once under each. There are no cycles. */
export interface SceneNode {
  name: string;
  /** Relative to the parent. */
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
  /** The children only place copies of the same meshes, which a GPU may draw in one call. */
  instanced?: boolean;
  metadata?: Metadata;
}

export interface AnimationChannel {
  node: SceneNode;
  property: 'translation' | 'rotation' | 'scale' | 'weights';
  interpolation: 'linear' | 'step' | 'cubicSpline';
  /** Seconds, rising. */
  times: Float32Array;
  /** Laid out as in glTF; a rotation is a quaternion x, y, z, w. */
  values: Float32Array;
}

export interface AnimationClip {
  name: string;
  channels: AnimationChannel[];
}

/** What every format reads into and writes from. World space is right-handed, metres and Y-up. */
export interface Scene {
  name: string;
  roots: SceneNode[];
  animations: AnimationClip[];
  /** `title`, `author`, `copyright`, `license` and `description` mean the same in every format. */
  metadata: Metadata;
  /** True if the source names no unit or up axis (OBJ, STL, PLY), so its numbers are as found. */
  unitless?: boolean;
  /** Leaves a mesh with no material bare in glTF, where it otherwise gets a matt one. */
  noDefaultMaterial?: boolean;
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
    metadata: parts.metadata,
  } satisfies Record<keyof SceneNode, unknown>;
}

export function createScene(parts: Partial<Scene> = {}): Scene {
  return { name: '', roots: [], animations: [], metadata: {}, ...parts };
}

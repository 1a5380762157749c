import { IDENTITY, type Matrix, multiply, type Vector3 } from '../geometry/matrix.js';
import type { Camera, Light, Scene, SceneNode } from '../scene/scene.js';

/** A pose is in world space. Its directions are not of unit length if a node is scaled. */
export interface Pose {
  position: Vector3;
  forward: Vector3;
  up: Vector3;
}

export type StagedCamera = Camera & { pose: Pose };
export type StagedLight = Light & { pose: Pose };

/**
 * Lists each visible instance of a camera or a light. Each takes its node's name, as in importers.
 */
export function camerasAndLightsOf(scene: Scene): {
  cameras: StagedCamera[];
  lights: StagedLight[];
} {
  const cameras: StagedCamera[] = [];
  const lights: StagedLight[] = [];
  const visit = (
    { name, matrix, camera, light, children, visible }: SceneNode,
    parent: Matrix,
  ): void => {
    if (visible === false) return;
    const world = multiply(parent, matrix);
    if (camera) cameras.push({ ...camera, name: name || camera.name, pose: poseOf(world) });
    if (light) lights.push({ ...light, name: name || light.name, pose: poseOf(world) });
    for (const child of children) visit(child, world);
  };
  for (const root of scene.roots) visit(root, IDENTITY);
  return { cameras, lights };
}

function poseOf(m: Matrix): Pose {
  return {
    position: [m[12], m[13], m[14]],
    forward: [-m[8], -m[9], -m[10]],
    up: [m[4], m[5], m[6]],
  };
}

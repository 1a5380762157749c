import type { Camera, Light, Scene } from '../scene/scene.js';
import { listNodes, mapNodes, memoize } from '../scene/walk.js';

/** Multiplies a camera's planes and a light's range, which a node's own scale does not reach. */
export function scaleDistances(scene: Scene, k: number): Scene {
  if (!listNodes(scene).some(({ camera, light }) => camera ?? light?.range)) return scene;
  const scaleCamera = memoize((camera: Camera): Camera => {
    const planes = { near: camera.near * k, far: camera.far && camera.far * k };
    if (camera.type === 'perspective') return { ...camera, ...planes };
    const { halfWidth, halfHeight } = camera;
    return { ...camera, ...planes, halfWidth: halfWidth * k, halfHeight: halfHeight * k };
  });
  const scaleLight = memoize((light: Light) => ({
    ...light,
    range: light.range && light.range * k,
  }));
  return mapNodes(scene, ({ camera, light }) => ({
    camera: camera && scaleCamera(camera),
    light: light && scaleLight(light),
  }));
}

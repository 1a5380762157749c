import type { Mesh } from '../scene/mesh.js';
import type { Scene } from '../scene/scene.js';
import { listPlacements, mapMeshes, memoize } from '../scene/walk.js';

interface Geometry {
  mesh: Mesh;
  /** One unit of the mesh is this many metres where it is drawn largest. */
  scale: number;
  instances: number;
  result?: Mesh;
}

const LABELS = new Set(['name', 'materials', 'materialVariants', 'metadata']);

/** Changes each geometry once, so that instances which differ only in materials still share it. */
export function mapGeometry(
  scene: Scene,
  change: (mesh: Mesh, scale: number, instances: number) => Mesh,
): Scene {
  // Instances with their own morph weights share indices but not geometry, so they are kept apart.
  const candidates = memoize((_: object): Geometry[] => []);
  const geometryOf = (mesh: Mesh): Geometry => {
    const known = candidates(mesh.morphTargets ?? mesh.indices);
    const twin = known.find((other) => sharesGeometry(other.mesh, mesh));
    return twin ?? known[known.push({ mesh, scale: 0, instances: 0 }) - 1];
  };
  for (const { mesh, world: m } of listPlacements(scene)) {
    const geometry = geometryOf(mesh);
    const lengths = [0, 4, 8].map((i) => Math.hypot(m[i], m[i + 1], m[i + 2]));
    geometry.scale = Math.max(geometry.scale, ...lengths);
    geometry.instances++;
  }
  return mapMeshes(scene, (mesh) => {
    const geometry = geometryOf(mesh);
    const { name, materials, materialVariants, metadata } = mesh;
    geometry.result ??= change(mesh, geometry.scale || 1, geometry.instances);
    return { ...geometry.result, name, materials, materialVariants, metadata };
  });
}

function sharesGeometry(a: Mesh, b: Mesh): boolean {
  if (a === b) return true;
  const keys = Object.keys({ ...a, ...b }) as (keyof Mesh)[];
  return keys.every((key) => LABELS.has(key) || a[key] === b[key]);
}

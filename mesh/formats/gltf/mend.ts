// Repairs the data that exporters commonly write but glTF forbids, so that our files pass the
// validator.
import type { Warnings } from '../../checks/warnings.js';
import { influencesOf } from '../../geometry/pose.js';
import type { Material } from '../../scene/material.js';
import type { Mesh } from '../../scene/mesh.js';
import type { AnimationChannel, Scene } from '../../scene/scene.js';
import { mapMeshes } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';

/**
 * A viewer makes tangents only for a normal map, and some material extensions need them without
 * one.
 */
export async function addNeededTangents(
  scene: Scene,
  { inventory, warnings }: WriteContext,
): Promise<Scene> {
  if (!inventory.meshes.some(lacksTangents)) return scene;
  const { addTangents } = await import('../../operations/normals.js');
  warnings.add('REPAIRED', 'Meshes were given the tangents that their materials need.');
  return mapMeshes(scene, (mesh) => (lacksTangents(mesh) ? addTangents(mesh) : mesh));
}

function lacksTangents({ kind, normals, tangents, uvSets, materials }: Mesh): boolean {
  if (kind !== 'polygons' || uvSets.length === 0 || (normals && tangents)) return false;
  return materials.some(needsTangents);
}

function needsTangents({ textures, extensions = {} }: Material): boolean {
  if (textures.normal) return false;
  const coat = extensions.KHR_materials_clearcoat?.textures.clearcoatNormalTexture;
  return !!coat || 'KHR_materials_anisotropy' in extensions;
}

/**
 * Makes each vertex name a joint only once, with weights that add up to one. With none, it follows
 * joint 0.
 */
export function mendInfluences(mesh: Mesh): { joints: Float32Array; weights: Float32Array }[] {
  const sets = influencesOf(mesh).map(({ joints, weights }) => ({
    joints: joints.values.slice(),
    weights: weights.values.map((weight) => Math.max(weight, 0)),
  }));
  const slots = sets.length * 4;
  for (let first = 0; first < (sets[0]?.weights.length ?? 0); first += 4) {
    let total = 0;
    for (let slot = 0; slot < slots; slot++) {
      const { joints, weights } = sets[slot >> 2];
      const at = first + (slot & 3);
      total += weights[at];
      for (let earlier = 0; earlier < slot && weights[at] > 0; earlier++) {
        const other = sets[earlier >> 2];
        const place = first + (earlier & 3);
        if (other.joints[place] !== joints[at] || other.weights[place] === 0) continue;
        other.weights[place] += weights[at];
        weights[at] = 0;
      }
      if (weights[at] === 0) joints[at] = 0;
    }
    if (total === 0) total = sets[0].weights[first] = 1;
    for (const { weights } of sets) for (let i = first; i < first + 4; i++) weights[i] /= total;
  }
  return sets;
}

/**
 * Makes times start at 0 or later and keep rising. One that does not is moved just past the one
 * before.
 */
export function mendTimes(times: Float32Array, warnings: Warnings): Float32Array {
  if (times.every((time, i) => (i === 0 ? time >= 0 : time > times[i - 1]))) return times;
  warnings.add('REPAIRED', 'Animation keys that were before 0 or out of order were moved.');
  const mended = times.map((time) => Math.max(time, 0));
  for (let i = 1; i < mended.length; i++)
    if (mended[i] <= mended[i - 1]) mended[i] = mended[i - 1] * (1 + 2 ** -22) + 1e-6;
  return mended;
}

/** Gives each rotation unit length. The tangents on each side of a spline's key are left alone. */
export function mendValues({ property, interpolation, values }: AnimationChannel): Float32Array {
  if (property !== 'rotation') return values;
  const mended = values.slice();
  const [start, step] = interpolation === 'cubicSpline' ? [4, 12] : [0, 4];
  for (let at = start; at < values.length; at += step) {
    const length = Math.hypot(values[at], values[at + 1], values[at + 2], values[at + 3]);
    if (length === 0) mended[at + 3] = 1;
    else if (Math.abs(length - 1) > 1e-6) for (let i = at; i < at + 4; i++) mended[i] /= length;
  }
  return mended;
}

import { cornerIndices } from '../scene/layers.js';
import type { Layer, Mesh } from '../scene/mesh.js';

/**
 * Computes cross(normal, tangent) for each corner, times the tangent's handedness if it has one.
 */
export function binormalsOf(mesh: Mesh, normals: Layer, tangents: Layer): Layer {
  const [n, normalAt] = [normals.values, cornerIndices(mesh, normals)];
  const [t, tangentAt] = [tangents.values, cornerIndices(mesh, tangents)];
  const values = new Float32Array(mesh.indices.length * 3);
  for (let corner = 0; corner < normalAt.length; corner++) {
    const i = normalAt[corner] * 3;
    const j = tangentAt[corner] * tangents.size;
    const sign = tangents.size === 4 ? t[j + 3] : 1;
    values[corner * 3] = (n[i + 1] * t[j + 2] - n[i + 2] * t[j + 1]) * sign;
    values[corner * 3 + 1] = (n[i + 2] * t[j] - n[i] * t[j + 2]) * sign;
    values[corner * 3 + 2] = (n[i] * t[j + 1] - n[i + 1] * t[j]) * sign;
  }
  return { mapping: 'corner', size: 3, values };
}

/**
 * Adds tangents that have three components. The fourth, the handedness, is derived from the
 * binormals.
 */
export function withTangentFrame(mesh: Mesh, tangents: Layer, binormals?: Layer): Mesh {
  const tangentAt = cornerIndices(mesh, tangents);
  const values = new Float32Array(tangentAt.length * 4).fill(1);
  for (let corner = 0; corner < tangentAt.length; corner++) {
    for (let i = 0; i < 3; i++) values[corner * 4 + i] = tangents.values[tangentAt[corner] * 3 + i];
  }

  if (mesh.normals && binormals) {
    const rightHanded = binormalsOf(mesh, mesh.normals, tangents).values;
    cornerIndices(mesh, binormals).forEach((at, corner) => {
      let agreement = 0;
      for (let i = 0; i < 3; i++)
        agreement += rightHanded[corner * 3 + i] * binormals.values[at * 3 + i];
      if (agreement < 0) values[corner * 4 + 3] = -1;
    });
  }
  return { ...mesh, tangents: { mapping: 'corner', size: 4, values } };
}

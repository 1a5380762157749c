import {
  distantCentreIn,
  extremesIn,
  FLOAT32_REACH,
  FLOAT32_WARNING_REACH,
  hasRoundedBeyond,
  reachIn,
} from '../../geometry/bounds.js';
import type { Vector3 } from '../../geometry/matrix.js';
import { usesEveryPoint } from '../../geometry/vertices.js';
import { NO_LAYER, type PackedMesh } from '../../scene/packed-mesh.js';
import { FLOAT, UNSIGNED_SHORT } from './constants.js';
import type { GltfDocument } from './document.js';
import { copy, type Fill } from './write-buffer.js';
import { fillNormals, fillUvs } from './write-geometry.js';
import type { MaterialWriter } from './write-materials.js';
import type { WrittenMesh } from './write-meshes.js';

/** Writes a packed mesh just as it would be written once unpacked, but straight from its pack. */
export function writePacked(
  mesh: PackedMesh,
  document: GltfDocument,
  materials: MaterialWriter,
): WrittenMesh | undefined {
  const { pack, pointCount, positionStart, indexStart, normalStart, uvStart } = mesh;
  const { buffer } = document;
  const [points, indices] = [pack.positions.data, pack.indices.data];
  const positionEnd = positionStart + pointCount * 3;
  const indexEnd = indexStart + mesh.cornerCount;
  if (!usesEveryPoint(indices, pointCount, indexStart, indexEnd)) return undefined;

  const bounds = extremesIn(points, positionStart, positionEnd);
  const isFar =
    reachIn(bounds) > FLOAT32_REACH &&
    hasRoundedBeyond(points, FLOAT32_REACH, positionStart, positionEnd);
  const origin = isFar ? distantCentreIn(bounds) : undefined;
  if (origin) for (let i = 0; i < 6; i++) bounds[i] -= origin[i % 3];
  if (isFar && reachIn(bounds) > FLOAT32_WARNING_REACH) return undefined;

  const fill = origin ? fillFrom(origin) : copy;
  const vectors = buffer.shapeFor('vertices', FLOAT, 3);
  const attributes = {
    POSITION: buffer.addRange(vectors, points, positionStart, pointCount, fill, bounds),
    NORMAL:
      normalStart === NO_LAYER
        ? undefined
        : buffer.addRange(vectors, pack.normals.data, normalStart, pointCount, fillNormals),
    TEXCOORD_0:
      uvStart === NO_LAYER
        ? undefined
        : buffer.addRange(
            buffer.shapeFor('vertices', FLOAT, 2),
            pack.uvs.data,
            uvStart,
            pointCount,
            fillUvs,
          ),
  };
  const corners = buffer.shapeFor('indices', UNSIGNED_SHORT, 1);
  const primitive = {
    attributes,
    indices: buffer.addRange(corners, indices, indexStart, mesh.cornerCount, copy),
    material: materials.indexOf(mesh.material, uvStart === NO_LAYER ? 0 : 1),
  };
  const index = document.addMesh({ name: mesh.name || undefined, primitives: [primitive] });
  return { index, origin };
}

function fillFrom(origin: Vector3): Fill<Float64Array, typeof FLOAT> {
  return (source, target, at) => {
    for (let i = 0; i < source.length; i++) target[at + i] = source[i] - origin[i % 3];
  };
}

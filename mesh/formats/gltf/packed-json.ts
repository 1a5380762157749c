// The JSON of packed meshes, of which there may be very many.
import { NUMBER_ROOM } from '../../io/put-text.js';
import { NO_LAYER, type PackedMesh } from '../../scene/packed-mesh.js';
import { ACCESSOR_ROOM } from './accessor-list.js';
import type { ItemSource } from './json-list.js';
import { JsonTemplate, openNamed, roomForNames } from './json-template.js';

/** The meshes that are written, whose accessors are the first of the file. */
export interface WrittenPacked {
  meshes: PackedMesh[];
  /** Six for each. */
  bounds: Float32Array;
  /** The index of each one's material, or -1. */
  materials: Int32Array;
  /** Of all their names together. */
  letters: number;
}

/** The fields of each of a mesh's accessors. A layer that no mesh has has none. */
export type AccessorFields = Record<'positions' | 'normals' | 'uvs' | 'corners', string[]>;

/** Each item is all the accessors of one mesh. They are written in one go. */
export function packedAccessors(
  { meshes, bounds }: WrittenPacked,
  listFields: () => AccessorFields,
): ItemSource {
  return {
    roomFor: () => meshes.length * (4 * ACCESSOR_ROOM + 6 * NUMBER_ROOM),
    put(text, start) {
      const fields = listFields();
      const template = new JsonTemplate(
        ...fields.positions,
        ...fields.normals,
        ...fields.uvs,
        ...fields.corners,
      );
      const { values } = template;
      const normals = fields.positions.length;
      const uvs = normals + fields.normals.length;
      const corners = uvs + fields.uvs.length;
      const offsets = new Float64Array(values.length);
      const place = (field: number, count: number, width: number): void => {
        values[field] = count || NaN;
        values[field + 1] = count ? offsets[field] : NaN;
        values[field + 2] = count || NaN;
        offsets[field] += count * width;
      };
      let at = start;
      meshes.forEach(({ pointCount, cornerCount, normalStart, uvStart }, mesh) => {
        place(0, pointCount, 12);
        for (let i = 0; i < 6; i++) values[2 + i] = bounds[mesh * 6 + i];
        if (uvs > normals) place(normals, normalStart === NO_LAYER ? 0 : pointCount, 12);
        if (corners > uvs) place(uvs, uvStart === NO_LAYER ? 0 : pointCount, 8);
        place(corners, cornerCount, 2);
        at = template.put(text, at);
      });
      return at;
    },
  };
}

const MESH = new JsonTemplate(
  '"primitives":[{"attributes":{"POSITION":#',
  ',"NORMAL":#',
  ',"TEXCOORD_0":#',
  '},"indices":#',
  ',"material":#',
  '}]},',
);
const [POSITION, NORMAL, TEXCOORD, INDICES, MATERIAL] = [0, 1, 2, 3, 4];

/** They are written in one go. */
export function packedMeshes({ meshes, materials, letters }: WrittenPacked): ItemSource {
  return {
    roomFor: () => meshes.length * MESH.room + roomForNames(meshes.length, letters),
    put(text, start) {
      const { values } = MESH;
      let at = start;
      let accessor = 0;
      meshes.forEach(({ name, normalStart, uvStart }, mesh) => {
        values[POSITION] = accessor++;
        values[NORMAL] = normalStart === NO_LAYER ? NaN : accessor++;
        values[TEXCOORD] = uvStart === NO_LAYER ? NaN : accessor++;
        values[INDICES] = accessor++;
        values[MATERIAL] = materials[mesh] < 0 ? NaN : materials[mesh];
        at = MESH.put(text, openNamed(text, at, name));
      });
      return at;
    },
  };
}

// These three lists are most of a file of many meshes, so they are read as tables.
import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../../io/text.js';
import { isRecord } from './json.js';
import { BOUNDS, Columns, FLAG, NAME, PlainList, TEXT, TYPE, TYPES, WHOLE } from './plain-list.js';

const ACCESSOR = new Columns({
  bufferView: WHOLE,
  componentType: WHOLE,
  count: WHOLE,
  byteOffset: WHOLE,
  type: TYPE,
  normalized: FLAG,
  name: NAME,
  min: BOUNDS,
  max: BOUNDS,
});

const BUFFER_VIEW = new Columns({
  buffer: WHOLE,
  byteOffset: WHOLE,
  byteLength: WHOLE,
  byteStride: WHOLE,
  target: WHOLE,
  name: NAME,
});

const MESH = new Columns({
  name: TEXT,
  primitives: [
    {
      attributes: { POSITION: WHOLE, NORMAL: WHOLE, TEXCOORD_0: WHOLE },
      indices: WHOLE,
      material: WHOLE,
      mode: WHOLE,
    },
  ],
});

/** The lists that could be read so. The JSON's own lists then have only their lengths. */
export interface PlainTables {
  accessors?: PlainList;
  bufferViews?: PlainList;
  meshes?: PlainList;
}

export function findTables(bytes: Uint8Array): PlainTables {
  const text = asBuffer(bytes);
  const accessors = PlainList.find(text, 'accessors', ACCESSOR);
  const bufferViews = PlainList.find(text, 'bufferViews', BUFFER_VIEW, accessors);
  // Names in a code page are told by the file as a whole.
  const meshes = isUtf8(text)
    ? PlainList.find(text, 'meshes', MESH, accessors, bufferViews)
    : undefined;
  return { accessors, bufferViews, meshes };
}

export interface PlainAccessor {
  bufferView?: number;
  componentType?: number;
  count?: number;
  byteOffset?: number;
  type?: string;
  normalized: boolean;
}

/** What `JSON.parse` would have made, without the name and the bounds. */
export function accessorAt(list: PlainList, index: number): PlainAccessor {
  const type = list.cell(index, 4);
  return {
    bufferView: list.cell(index, 0),
    componentType: list.cell(index, 1),
    count: list.cell(index, 2),
    byteOffset: list.cell(index, 3),
    type: type === undefined ? undefined : TYPES.texts[type],
    normalized: list.cell(index, 5) === 1,
  };
}

export interface PlainView {
  buffer?: number;
  byteOffset?: number;
  byteLength?: number;
  byteStride?: number;
}

/** The same, without the name and the target. */
export function viewAt(list: PlainList, index: number): PlainView {
  return {
    buffer: list.cell(index, 0),
    byteOffset: list.cell(index, 1),
    byteLength: list.cell(index, 2),
    byteStride: list.cell(index, 3),
  };
}

/** A mesh of one primitive, with no more than normals and a UV set. The numbers are indices. */
export interface PlainMesh {
  name?: string;
  positions?: number;
  normals?: number;
  uvs?: number;
  indices?: number;
  material?: number;
  mode?: number;
}

export function meshAt(list: PlainList, index: number): PlainMesh {
  return {
    name: list.textAt(index, 0),
    positions: list.cell(index, 1),
    normals: list.cell(index, 2),
    uvs: list.cell(index, 3),
    indices: list.cell(index, 4),
    material: list.cell(index, 5),
    mode: list.cell(index, 6),
  };
}

/** What `JSON.parse` would have made. */
export function toMeshJson({ name, positions, normals, uvs, ...rest }: PlainMesh): unknown {
  const attributes = Object.entries({ POSITION: positions, NORMAL: normals, TEXCOORD_0: uvs });
  const present = attributes.filter(([, index]) => index !== undefined);
  return { name, primitives: [{ attributes: Object.fromEntries(present), ...rest }] };
}

/** For a file in which other meshes are not plain. Undefined if this one is not either. */
export function toPlainMesh(json: unknown): PlainMesh | undefined {
  if (!isRecord(json) || json.extras || !Array.isArray(json.primitives)) return undefined;
  const primitive: unknown = json.primitives[0];
  if (json.primitives.length !== 1 || !isRecord(primitive)) return undefined;
  const { attributes, indices, material, mode, targets, extensions } = primitive;
  if (targets !== undefined || extensions !== undefined || !isRecord(attributes)) return undefined;
  for (const name in attributes)
    if (name !== 'POSITION' && name !== 'NORMAL' && name !== 'TEXCOORD_0') return undefined;
  const { POSITION: positions, NORMAL: normals, TEXCOORD_0: uvs } = attributes;
  if (!isIndex(positions) || !isIndex(normals) || !isIndex(uvs)) return undefined;
  if (!isIndex(indices) || !isIndex(material) || !isIndex(mode)) return undefined;
  const name = typeof json.name === 'string' ? json.name : undefined;
  return { name, positions, normals, uvs, indices, material, mode };
}

function isIndex(value: unknown): value is number | undefined {
  return value === undefined || (typeof value === 'number' && value >>> 0 === value);
}

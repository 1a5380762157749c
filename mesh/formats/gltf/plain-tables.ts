// Accessors and buffer views are most of a file of many meshes, so they are read as tables.
import { BOUNDS, Columns, FLAG, NAME, PlainList, TYPE, TYPES, WHOLE } from './plain-list.js';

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

/** The lists that could be read so. The JSON's own lists then have only their lengths. */
export interface PlainTables {
  accessors?: PlainList;
  bufferViews?: PlainList;
}

export function findTables(text: Uint8Array): PlainTables {
  return {
    accessors: PlainList.find(text, 'accessors', ACCESSOR),
    bufferViews: PlainList.find(text, 'bufferViews', BUFFER_VIEW),
  };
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

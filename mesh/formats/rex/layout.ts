// https://github.com/roboticeyes/openrex/blob/master/doc/rex-spec-v1.md
// That text says big-endian, but all of the vendor's code and files are little-endian.

export const MAGIC = 'REX1';
export const FILE_HEADER_SIZE = 64;
export const BLOCK_HEADER_SIZE = 16;
export const MESH_HEADER_SIZE = 128;
export const MESH_NAME_SIZE = 74;
export const MAX_BLOCKS = 0xffff;

/** This id refers to no block. Zero is a real id. */
export const NONE = 0x7fff_ffff_ffff_ffffn;

export const BlockType = { lines: 0, text: 1, points: 2, mesh: 3, image: 4, material: 5 } as const;

/** A material block holds a colour and an image's id for each of these, in this order. */
export const MATERIAL_SLOTS = ['ambient', 'baseColor', 'specular'] as const;

export interface CoordinateSystem {
  srid: number;
  authority: string;
  /** The offset is in metres. Like the vendor's readers, we do not move geometry by it. */
  offset: number[];
}

/** The vendor's tools write this for every model, so it is no evidence of a location. */
export const PLACEHOLDER_SYSTEM: CoordinateSystem = {
  srid: 3876,
  authority: 'EPSG',
  offset: [0, 0, 0],
};

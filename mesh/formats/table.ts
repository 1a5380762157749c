import type { Format } from './format.js';

const table = {
  OBJ: {
    label: 'OBJ',
    extensions: ['.obj'],
    mediaType: 'model/obj',
  },
  STL: {
    label: 'STL',
    extensions: ['.stl'],
    mediaType: 'model/stl',
  },
  PLY: {
    label: 'PLY',
    extensions: ['.ply'],
    mediaType: 'application/x-ply',
  },
  GLTF: {
    label: 'glTF',
    extensions: ['.gltf'],
    mediaType: 'model/gltf+json',
  },
  GLB: {
    label: 'GLB',
    extensions: ['.glb'],
    mediaType: 'model/gltf-binary',
  },
  DAE: {
    label: 'COLLADA',
    extensions: ['.dae'],
    mediaType: 'model/vnd.collada+xml',
  },
  THREE_MF: {
    label: '3MF',
    extensions: ['.3mf'],
    mediaType: 'model/3mf',
  },
  FBX: {
    label: 'FBX',
    extensions: ['.fbx'],
    mediaType: 'application/octet-stream',
  },
  IFC: {
    label: 'IFC',
    extensions: ['.ifc'],
    mediaType: 'application/x-step',
  },
  REX: {
    label: 'REX',
    extensions: ['.rex'],
    mediaType: 'application/octet-stream',
  },
} satisfies Record<string, Format>;

export type MeshFormat = keyof typeof table;

/** Detection, the GraphQL enum, the round-trip tests and the fuzzer all derive from this. */
export const formats: Record<MeshFormat, Format> = table;

export const meshFormats = Object.keys(table) as MeshFormat[];

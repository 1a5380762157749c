// The table of formats. To add one, write its reader or writer and give it an entry here.
import type { Format, Lister, ScanReader } from './format.js';

const METRES_Y_UP = { outputUnit: 'METER', outputUpAxis: 'Y' } as const;

const gltfFamily = {
  frame: METRES_Y_UP,
  loadReader: async () => (await import('./gltf/read-gltf.js')).readGltf,
  loadLister: async (): Promise<Lister> => (await import('./gltf/container.js')).listGltfReferences,
  // prettier-ignore
  holds: [
    'animation', 'cameras', 'hierarchy', 'lights', 'lines', 'materials', 'materialExtensions',
    'metadata', 'morphs', 'nodeFlags', 'normals', 'normalsWithoutFaces', 'pbr', 'points', 'skins',
    'tangents', 'textureTransforms', 'uvs', 'uvSets', 'vertexColors', 'vertexData',
  ],
  // prettier-ignore
  textureSlots: [
    'baseColor', 'opacity', 'normal', 'bump', 'emissive', 'occlusion', 'metallic', 'roughness',
  ],
} satisfies Partial<Format>;

const loadLas = async (): Promise<ScanReader> => (await import('./las/read-las.js')).readLas;

/** Keeps only the names' types, so that the package's declarations do not reach into every reader. */
const tableOf = <Name extends string>(entries: Record<Name, Format>): Record<Name, Format> =>
  entries;

/** Detection, the GraphQL enum, the round-trip tests and the fuzzer all derive from this. */
export const formats = tableOf({
  OBJ: {
    label: 'OBJ',
    extensions: ['.obj'],
    mediaType: 'model/obj',
    unitless: true,
    takes: ['ascii', 'outputUnit', 'outputUpAxis'],
    loadReader: async () => (await import('./obj/read-obj.js')).readObj,
    loadLister: async (): Promise<Lister> =>
      (await import('./obj/references.js')).listObjReferences,
    loadWriter: async () => (await import('./obj/write-obj.js')).writeObj,
    // prettier-ignore
    holds: ['lines', 'points', 'normals', 'smoothingGroups', 'uvs', 'vertexColors', 'materials', 'pbr'],
    // prettier-ignore
    textureSlots: [
      'baseColor', 'opacity', 'normal', 'bump', 'emissive', 'metallic', 'roughness', 'ambient',
      'specular', 'shininess',
    ],
  },
  STL: {
    label: 'STL',
    extensions: ['.stl'],
    mediaType: 'model/stl',
    unitless: true,
    takes: ['ascii', 'outputUnit', 'outputUpAxis'],
    loadReader: async () => (await import('./stl/read-stl.js')).readStl,
    loadWriter: async () => (await import('./stl/write-stl.js')).writeStl,
  },
  PLY: {
    label: 'PLY',
    extensions: ['.ply'],
    mediaType: 'application/x-ply',
    unitless: true,
    takes: ['ascii', 'outputUnit', 'outputUpAxis'],
    loadReader: async () => (await import('./ply/read-ply.js')).readPly,
    loadLister: async (): Promise<Lister> => (await import('./ply/header.js')).listPlyReferences,
    loadWriter: async () => (await import('./ply/write-ply.js')).writePly,
    holds: ['lines', 'points', 'normals', 'normalsWithoutFaces', 'uvs', 'vertexColors'],
  },
  GLTF: {
    label: 'glTF',
    extensions: ['.gltf'],
    mediaType: 'model/gltf+json',
    takes: ['ascii', 'compression', 'webp'],
    ...gltfFamily,
    loadWriter: async () => (await import('./gltf/write-gltf.js')).writeGltf,
  },
  GLB: {
    label: 'GLB',
    extensions: ['.glb'],
    mediaType: 'model/gltf-binary',
    takes: ['compression', 'webp'],
    ...gltfFamily,
    loadWriter: async () => (await import('./gltf/write-gltf.js')).writeGlb,
  },
  DAE: {
    label: 'COLLADA',
    extensions: ['.dae'],
    mediaType: 'model/vnd.collada+xml',
    takes: ['ascii', 'outputUnit', 'outputUpAxis'],
    loadReader: async () => (await import('./collada/read-collada.js')).readCollada,
    loadLister: async (): Promise<Lister> =>
      (await import('./collada/textures.js')).listColladaReferences,
    loadWriter: async () => (await import('./collada/write-collada.js')).writeCollada,
    // prettier-ignore
    holds: [
      'cameras', 'hierarchy', 'lights', 'lines', 'materials', 'metadata', 'normals',
      'normalsWithoutFaces', 'tangents', 'uvs', 'uvSets', 'vertexColors',
    ],
    textureSlots: ['baseColor', 'opacity', 'normal', 'bump', 'emissive', 'ambient', 'specular'],
  },
  THREE_MF: {
    label: '3MF',
    extensions: ['.3mf'],
    mediaType: 'model/3mf',
    takes: ['outputUnit'],
    frame: { outputUnit: 'MILLIMETER', outputUpAxis: 'Z' },
    loadReader: async () => (await import('./three-mf/read-three-mf.js')).readThreeMf,
    loadWriter: async () => (await import('./three-mf/write-three-mf.js')).writeThreeMf,
    holds: ['hierarchy', 'materials', 'metadata', 'uvs', 'vertexColors'],
    textureSlots: ['baseColor'],
  },
  USDZ: {
    label: 'USDZ',
    extensions: ['.usdz'],
    mediaType: 'model/vnd.usdz+zip',
    writeOnly: true,
    frame: METRES_Y_UP,
    loadWriter: async () => (await import('./usdz/write-usdz.js')).writeUsdz,
    holds: ['hierarchy', 'materials', 'normals', 'pbr', 'uvs', 'uvSets', 'vertexColors'],
    textureSlots: gltfFamily.textureSlots,
  },
  FBX: {
    label: 'FBX',
    extensions: ['.fbx'],
    mediaType: 'application/octet-stream',
    loadReader: async () => (await import('./fbx/read-fbx.js')).readFbx,
    loadLister: async (): Promise<Lister> => (await import('./fbx/textures.js')).listFbxReferences,
  },
  IFC: {
    label: 'IFC',
    extensions: ['.ifc'],
    mediaType: 'application/x-step',
    loadReader: async () => (await import('./ifc/read-ifc.js')).readIfc,
  },
  REX: {
    label: 'REX',
    extensions: ['.rex'],
    frame: METRES_Y_UP,
    mediaType: 'application/octet-stream',
    loadReader: async () => (await import('./rex/read-rex.js')).readRex,
    loadWriter: async () => (await import('./rex/write-rex.js')).writeRex,
    holds: ['lines', 'points', 'normals', 'uvs', 'vertexColors', 'materials'],
    textureSlots: ['ambient', 'baseColor', 'specular'],
  },
  LAS: {
    label: 'LAS',
    extensions: ['.las'],
    mediaType: 'application/vnd.las',
    loadScanReader: loadLas,
    loadWriter: async () => (await import('./las/write-las.js')).writeLas,
    holds: ['points', 'vertexColors'],
  },
  LAZ: {
    label: 'LAZ',
    extensions: ['.laz'],
    mediaType: 'application/vnd.laszip',
    loadScanReader: loadLas,
  },
  E57: {
    label: 'E57',
    extensions: ['.e57'],
    mediaType: 'model/e57',
    loadScanReader: async () => (await import('./e57/read-e57.js')).readE57,
  },
  XYZ: {
    label: 'XYZ',
    extensions: ['.xyz', '.pts'],
    mediaType: 'application/octet-stream',
    unitless: true,
    usualUpAxis: 'Z',
    loadScanReader: async () => (await import('./xyz/read-xyz.js')).readXyz,
  },
});

export type MeshFormat = keyof typeof formats;

export const meshFormats = Object.keys(formats) as MeshFormat[];

/** Tells whether this is a format of laser scans, which hold only points and are read in pieces. */
export function isScanFormat(format?: MeshFormat | null): boolean {
  return !!format && formats[format].loadScanReader !== undefined;
}

import { MeshError, quote } from '../../errors.js';
import { createNode, createScene, type Scene, type SceneNode } from '../../scene/scene.js';
import type { ReadContext } from '../format.js';
import { openContainer, unsupportedVersion } from './container.js';
import { orWarn, type Json } from './json.js';
import { mendSkins } from './mend-skins.js';
import { Accessors } from './read-accessors.js';
import { Buffers, MESHOPT_EXTENSIONS, type MeshoptDecoder } from './read-buffers.js';
import { DRACO_EXTENSION, loadDraco } from './read-draco.js';
import {
  isMaterialExtension,
  MaterialReader,
  TEXTURE_SOURCE_EXTENSIONS,
} from './read-materials.js';
import { MeshReader } from './read-meshes.js';
import { NodeReader } from './read-nodes.js';

const KNOWN_EXTENSIONS = [
  DRACO_EXTENSION,
  ...MESHOPT_EXTENSIONS,
  ...TEXTURE_SOURCE_EXTENSIONS,
  'EXT_mesh_gpu_instancing',
  'KHR_lights_punctual',
  'KHR_mesh_quantization',
  'KHR_node_visibility',
  'KHR_texture_transform',
];

/** Reads the default scene of a .gltf or .glb file, or its first if none is named. */
export async function readGltf(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  const { root, binary } = openContainer(bytes, context.limits);
  const asset = root.child('asset');
  const version = String(
    Number.parseFloat(asset.text('version')) || asset.optionalNumber('version'),
  );
  if (!/^2(\.|$)/.test(version))
    throw asset.has('version') ? unsupportedVersion(version) : asset.expected('version', '"2.0"');
  const used = checkExtensions(root, context);

  const meshopt = MESHOPT_EXTENSIONS.some((name) => used.has(name))
    ? await loadMeshopt()
    : undefined;
  const draco = used.has(DRACO_EXTENSION) ? await loadDraco() : undefined;
  const buffers = new Buffers(root, binary, context, meshopt);
  const accessors = new Accessors(root, buffers, context.limits);
  const material = new MaterialReader(root, buffers, context).read;
  const { warnings } = context;
  const meshes = new MeshReader({ root, buffers, accessors, material, draco, warnings });
  const nodes = new NodeReader(root, accessors, meshes, context);

  const sceneCount = root.list('scenes').length;
  const chosen =
    sceneCount > 0
      ? root.item('scenes', root.has('scene') ? root.index('scene', root, 'scenes') : 0)
      : undefined;
  if (sceneCount > 1) {
    warnings.add(
      'UNSUPPORTED_CONTENT',
      `The glTF file has ${sceneCount} scenes, and only ${chosen?.place} was read.`,
    );
  }
  const roots = chosen
    ? nodes.readRoots(chosen.indices('nodes', root, 'nodes'))
    : readLibrary(root, nodes, meshes);
  const copyright = asset.text('copyright');
  const scene = createScene({
    name: chosen?.text('name') ?? '',
    roots,
    animations: orWarn(warnings, 'ELEMENT_SKIPPED', () => nodes.readAnimations()) ?? [],
    metadata: {
      ...root.extras(),
      ...chosen?.extras(),
      ...asset.extras(),
      ...(copyright && { copyright }),
    },
    noDefaultMaterial: true,
  });
  // A report lists these faults as the validator finds them, so only a conversion tells of the mending.
  if (root.has('skins')) mendSkins(scene, context.dropped);
  return scene;
}

/**
 * A file with no scene is a library: all its nodes are shown or, if it has none, all its meshes.
 */
function readLibrary(root: Json, nodes: NodeReader, meshes: MeshReader): SceneNode[] {
  const all = [...root.list('nodes').keys()];
  if (all.length > 0)
    return nodes.readRoots(all.filter((index) => nodes.parentOf(index) === undefined));
  return Array.from(root.list('meshes').keys(), (index) =>
    createNode({ meshes: meshes.read(index) }),
  );
}

function checkExtensions(root: Json, { warnings }: ReadContext): Set<string> {
  const [required, used] = ['extensionsRequired', 'extensionsUsed'].map((key) =>
    root.list(key).filter((name) => typeof name === 'string'),
  );
  const isUnknown = (name: string): boolean =>
    !KNOWN_EXTENSIONS.includes(name) &&
    !(isMaterialExtension(name) && !required.includes(name)) &&
    !/^KHR_materials_(?!common)/.test(name);
  const missing = required.filter(isUnknown);
  if (missing.length > 0) {
    throw new MeshError(
      'UNSUPPORTED',
      `The glTF file requires ${missing.map(quote).join(' and ')}, which we do not read.`,
    );
  }
  for (const name of used.filter(isUnknown)) {
    warnings.add('UNSUPPORTED_CONTENT', `The glTF extension ${quote(name)} is not read.`);
  }
  return new Set([...required, ...used]);
}

async function loadMeshopt(): Promise<MeshoptDecoder> {
  const { MeshoptDecoder: decoder } = await import('meshoptimizer/decoder');
  await decoder.ready;
  return decoder;
}

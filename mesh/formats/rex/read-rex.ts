// Reads REX version 1 into a scene.
import { isDeepStrictEqual } from 'node:util';
import type { Warnings } from '../../checks/warnings.js';
import { quote } from '../../errors.js';
import { compose, type Quaternion, translation, type Vector3 } from '../../geometry/matrix.js';
import { toImage } from '../../images/load-image.js';
import { clampUnit, srgbToLinear } from '../../scene/color.js';
import { createMaterial, type Image, type Material, type Rgb } from '../../scene/material.js';
import { createMesh, type Layer, type Mesh } from '../../scene/mesh.js';
import { createNode, createScene, type Scene, type SceneNode } from '../../scene/scene.js';
import type { ReadContext } from '../format.js';
import { type Block, type BlockKind, type FieldReader, readBlocks } from './blocks.js';
import { MATERIAL_SLOTS, MESH_NAME_SIZE, NONE, PLACEHOLDER_SYSTEM } from './layout.js';

/** Finds the block that another refers to, and warns if it is absent. */
type Lookup<T> = (id: bigint) => T | undefined;

export function readRex(bytes: Uint8Array, { warnings }: ReadContext): Scene {
  const { system, blocks } = readBlocks(bytes, warnings);

  // Blocks may refer forward, so each kind is read after those that it can name.
  const readAll = <T>(kind: BlockKind, read: (block: Block) => T): Lookup<T> => {
    const all = new Map(blocks.filter((it) => it.kind === kind).map((it) => [it.id, read(it)]));
    return (id) => {
      if (id !== NONE && !all.has(id)) {
        warnings.add('MISSING_MATERIAL', `The REX file uses ${kind} ${id}, but does not hold it.`);
      }
      return all.get(id);
    };
  };
  const images = readAll('image', ({ id, fields }) => {
    // Writers mislabel the encoding, so the image's own signature decides.
    fields.skip(4);
    return toImage(`image_${id}`, fields.bytes.subarray(4), warnings);
  });
  const materials = readAll('material', (block) => readMaterial(block, images));

  const drawn = blocks.flatMap((block) => {
    const node = readDrawable(block, materials, warnings);
    return node ? [{ id: block.id, node }] : [];
  });
  const byId = new Map(drawn.map(({ id, node }) => [id, node]));
  const placed = new Set<SceneNode>();
  const instances = blocks
    .filter(({ kind }) => kind === 'node')
    .map(({ fields }) => {
      const id = fields.uint64();
      const instance = readNode(fields);
      const target = id === 0n ? undefined : byId.get(id);
      if (target) {
        placed.add(target);
        if (target.metadata) instance.children = [target];
        else instance.meshes = target.meshes;
      } else if (id !== 0n && id !== NONE) {
        warnings.add(
          'ELEMENT_SKIPPED',
          `The REX node ${quote(instance.name)} places block ${id}, which holds no geometry.`,
        );
      }
      return instance;
    });

  return createScene({
    roots: [...drawn.map(({ node }) => node).filter((node) => !placed.has(node)), ...instances],
    metadata: isDeepStrictEqual(system, PLACEHOLDER_SYSTEM) ? {} : { coordinateSystem: system },
  });
}

function readDrawable(
  { kind, type, id, fields }: Block,
  materials: Lookup<Material>,
  warnings: Warnings,
): SceneNode | undefined {
  if (kind === 'mesh' || kind === 'lines' || kind === 'points') {
    const mesh = { mesh: readMesh, lines: readLines, points: readPoints }[kind](fields, materials);
    return createNode({ name: mesh.name, meshes: mesh.indices.length > 0 ? [mesh] : [] });
  }
  if (kind === 'text') {
    const label = readLabel(fields);
    warnings.add(
      'UNSUPPORTED_CONTENT',
      `The REX label ${quote(label.name)} becomes an empty node, as text is not drawn.`,
    );
    return label;
  }
  if (kind === 'track' || kind === 'unknown') {
    const what = kind === 'track' ? "an AR device's track" : `of a type that is not read (${type})`;
    warnings.add('UNSUPPORTED_CONTENT', `The REX block ${id} is ${what}, and is left out.`);
  }
  return undefined;
}

function readColor(fields: FieldReader): Rgb {
  return Array.from(fields.floats(3), (part) => srgbToLinear(clampUnit(part))) as Rgb;
}

function readMaterial({ id, fields }: Block, images: Lookup<Image | undefined>): Material {
  const material = createMaterial({ name: `material_${id}`, shading: 'phong' });
  for (const slot of MATERIAL_SLOTS) {
    material[slot] = readColor(fields);
    const image = images(fields.uint64());
    if (image) material.textures[slot] = { image };
  }
  const [shininess, opacity] = fields.floats(2);
  return { ...material, shininess: shininess > 0 ? shininess : 0, opacity: clampUnit(opacity) };
}

/** Reads an array that has one value for each position, or none at all. */
function readLayer(
  fields: FieldReader,
  count: number,
  wanted: number,
  size: number,
): Layer | undefined {
  if (count === 0) return undefined;
  if (count !== wanted)
    throw fields.error(`it has ${wanted} positions but ${count} of an attribute`);
  return { mapping: 'controlPoint', size, values: fields.floats(count * size) };
}

function readColors(fields: FieldReader, count: number, wanted: number): Layer | undefined {
  const layer = readLayer(fields, count, wanted, 3);
  if (!layer) return undefined;
  const values = new Float32Array(count * 4).fill(1);
  for (let i = 0; i < count * 3; i++) {
    values[i + Math.floor(i / 3)] = srgbToLinear(clampUnit(layer.values[i]));
  }
  return { ...layer, size: 4, values };
}

function readMesh(fields: FieldReader, materials: Lookup<Material>): Mesh {
  // The level of detail is skipped: nothing links levels, and the vendor's viewer draws them all.
  fields.skip(4);
  const [points, normalCount, uvCount, colorCount, triangles] = fields.uint32s(5);
  fields.skip(20); // The Unity library writes these array offsets wrongly.
  const material = materials(fields.uint64());
  const name = fields.text(MESH_NAME_SIZE, fields.uint16());
  const positions = new Float64Array(fields.floats(points * 3));
  const normals = readLayer(fields, normalCount, points, 3);
  const uvs = readLayer(fields, uvCount, points, 2);
  const colors = readColors(fields, colorCount, points);
  const indices = fields.uint32s(triangles * 3);
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= points) {
      throw fields.error(`a triangle uses vertex ${indices[i]}, but there are only ${points}`);
    }
  }
  return createMesh({
    name,
    positions,
    indices,
    normals,
    colors,
    uvSets: uvs ? [uvs] : [],
    materials: material ? [material] : [],
  });
}

/** Reads one open polyline. Files from before mid-2018 have no alpha, which the length shows. */
function readLines(fields: FieldReader): Mesh {
  const baseColor = readColor(fields);
  const opacity = fields.bytes.length % 12 === 4 ? 1 : clampUnit(fields.floats(1)[0]);
  const count = fields.uint32();
  return createMesh({
    kind: 'lines',
    positions: new Float64Array(fields.floats(count * 3)),
    indices: Uint32Array.from({ length: Math.max(count - 1, 0) * 2 }, (_, i) => (i + 1) >> 1),
    materials: [createMaterial({ baseColor, opacity })],
  });
}

function readPoints(fields: FieldReader): Mesh {
  const [count, colorCount] = fields.uint32s(2);
  const positions = new Float64Array(fields.floats(count * 3));
  return createMesh({ kind: 'points', positions, colors: readColors(fields, colorCount, count) });
}

/** Files from before mid-2018 have no colour, and so have the text's length at byte 16. */
function readLabel(fields: FieldReader): SceneNode {
  const { bytes } = fields;
  if (bytes.length !== 18 + bytes[16] + bytes[17] * 256) fields.skip(16);
  const [x, y, z, fontSize] = fields.floats(4);
  const text = fields.text(fields.uint16());
  return createNode({ name: text, matrix: translation(x, y, z), metadata: { text, fontSize } });
}

function readNode(fields: FieldReader): SceneNode {
  // The C library writes 4 bytes of the name, where the others write 32.
  const name = fields.text(fields.bytes.length - 48);
  const matrix = compose({
    translation: [...fields.floats(3)] as Vector3,
    rotation: [...fields.floats(4)] as Quaternion,
    scale: [...fields.floats(3)] as Vector3,
  });
  return createNode({ name, matrix });
}

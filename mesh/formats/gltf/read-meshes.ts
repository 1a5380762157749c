import type { DecoderModule } from 'draco3dgltf';
import type { Warnings } from '../../checks/warnings.js';
import { copyAs } from '../../io/pool.js';
import type { Material } from '../../scene/material.js';
import { createMesh, type Layer, type Mesh, type MorphTarget, sequence } from '../../scene/mesh.js';
import { memoize } from '../../scene/walk.js';
import { type Json, orWarn } from './json.js';
import { type Accessor, type Accessors, dequantize, type Stored } from './read-accessors.js';
import type { Buffers } from './read-buffers.js';
import { decodeDraco, DRACO_EXTENSION } from './read-draco.js';

const [POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN] = [
  0, 1, 2, 3, 4, 5, 6,
];

export interface MeshSources {
  root: Json;
  buffers: Buffers;
  accessors: Accessors;
  material: (index: number) => Material;
  warnings: Warnings;
  draco?: DecoderModule;
}

/** Reads each primitive of a glTF mesh as a mesh of ours. */
export class MeshReader {
  /**
   * Primitives often share accessors, so the arrays that are made from those are cached by index.
   */
  private readonly positions: Float64Array[] = [];
  private readonly layers = memoize((_: string): Layer[] => []);

  constructor(private readonly sources: MeshSources) {}

  readonly read = memoize((index: number): Mesh[] => {
    const json = this.sources.root.item('meshes', index);
    return json
      .children('primitives')
      .flatMap((primitive) => this.primitive(primitive, json) ?? []);
  });

  private primitive(json: Json, owner: Json): Mesh | undefined {
    const { root, accessors, buffers, draco, warnings } = this.sources;
    const attributes = json.child('attributes');
    if (!attributes.has('POSITION')) {
      warnings.add('ELEMENT_SKIPPED', `glTF ${json.place} has no positions, and was left out.`);
      return undefined;
    }
    const compressed = json.extension(DRACO_EXTENSION);
    if (compressed && !draco)
      throw compressed.error('the file does not list it in "extensionsUsed"');
    const decoded =
      compressed && draco && decodeDraco(draco, compressed, buffers.viewOf(compressed).bytes);
    const read = (name: string, ...sizes: number[]): Accessor => {
      const found = decoded?.attributes.get(name);
      if (!found) return accessors.read(attributes, name, ...sizes);
      if (!sizes.includes(found.size))
        throw json.error(`its Draco ${name} has ${found.size} components`);
      return { ...found, values: dequantize(accessors.jsonOf(attributes, name), found.values) };
    };
    const indexOf = (name: string): number => attributes.index(name, root, 'accessors');

    const positions = decoded
      ? readPositions(read)
      : (this.positions[indexOf('POSITION')] ??= readPositions(read));
    const listed =
      decoded?.indices ??
      (json.has('indices')
        ? toIndices(accessors.read(json, 'indices', 1).values)
        : sequence(positions.length / 3));
    const mode = decoded ? TRIANGLES : json.count('mode', TRIANGLES);
    if (mode > TRIANGLE_FAN) throw json.expected('mode', '0 to 6');
    const mesh = createMesh({
      name: owner.text('name'),
      kind: mode === POINTS ? 'points' : mode < TRIANGLES ? 'lines' : 'polygons',
      positions,
      indices: expand(mode, this.wholeElements(json, mode, listed)),
    });

    for (const name of Object.keys(attributes.value)) {
      if (name === 'POSITION') continue;
      const layer = decoded
        ? readLayer(name, read)
        : (this.layers(name)[indexOf(name)] ??= readLayer(name, read));
      if (name === 'NORMAL') mesh.normals = layer;
      else if (name === 'TANGENT') mesh.tangents = layer;
      else if (name === 'COLOR_0') mesh.colors = layer;
      else if (/^TEXCOORD_\d\d?$/.test(name)) mesh.uvSets[Number(name.slice(9))] = layer;
      else mesh.attributes = { ...mesh.attributes, [name]: layer };
    }
    // A gap in the numbering is filled, so that textures still find their set.
    for (let set = mesh.uvSets.length - 2; set >= 0; set--)
      mesh.uvSets[set] ??= mesh.uvSets[set + 1];

    const material = this.materialOf(json);
    if (material) mesh.materials = [material];
    if (json.has('targets')) mesh.morphTargets = this.morphTargets(json, owner);
    const variants = json.extension('KHR_materials_variants');
    if (variants) mesh.materialVariants = this.variants(variants);
    if (owner.has('extras')) mesh.metadata = owner.extras();
    return mesh.indices.length > 0 ? mesh : undefined;
  }

  private materialOf(primitive: Json): Material | undefined {
    if (!primitive.has('material')) return undefined;
    const { root, material, warnings } = this.sources;
    return orWarn(warnings, 'MISSING_MATERIAL', () =>
      material(primitive.index('material', root, 'materials')),
    );
  }

  private wholeElements(json: Json, mode: number, listed: Uint32Array): Uint32Array {
    const spare = listed.length % (mode === TRIANGLES ? 3 : mode === LINES ? 2 : 1);
    if (spare === 0) return listed;
    this.sources.warnings.add(
      'REPAIRED',
      `glTF ${json.place} ends in an unfinished triangle or line, which was left out.`,
    );
    return listed.subarray(0, -spare);
  }

  private morphTargets(json: Json, owner: Json): MorphTarget[] {
    const weights = owner.numbers('weights');
    const names = owner.extras()?.targetNames;
    return json.children('targets').map((target, i) => {
      if (
        Object.keys(target.value).some((key) => !['POSITION', 'NORMAL', 'TANGENT'].includes(key))
      ) {
        this.sources.warnings.add(
          'UNSUPPORTED_CONTENT',
          'The morphing of UVs and colours is not read.',
        );
      }
      const [positions, normals, tangents] = ['POSITION', 'NORMAL', 'TANGENT'].map((key) =>
        target.has(key) ? toLayer(this.sources.accessors.read(target, key, 3)) : undefined,
      );
      const name: unknown = Array.isArray(names) ? names[i] : '';
      return {
        name: typeof name === 'string' ? name : '',
        weight: weights?.[i] ?? 0,
        positions,
        normals,
        tangents,
      };
    });
  }

  private variants(json: Json): Map<string, Material> {
    const { root, material } = this.sources;
    const all = root.child('extensions').child('KHR_materials_variants');
    return new Map(
      json
        .children('mappings')
        .flatMap((mapping) =>
          mapping
            .indices('variants', all, 'variants')
            .map(
              (i) =>
                [
                  all.item('variants', i).text('name'),
                  material(mapping.index('material', root, 'materials')),
                ] as const,
            ),
        ),
    );
  }
}

function toIndices(values: Stored): Uint32Array {
  return values instanceof Uint32Array ? values : copyAs(Uint32Array, values);
}

function toLayer({ size, values }: Accessor): Layer {
  return {
    mapping: 'controlPoint',
    size,
    values: values instanceof Float32Array ? values : new Float32Array(values),
  };
}

type ReadAttribute = (name: string, ...sizes: number[]) => Accessor;

function readPositions(read: ReadAttribute): Float64Array {
  return copyAs(Float64Array, read('POSITION', 3).values);
}

function readLayer(name: string, read: ReadAttribute): Layer {
  if (name === 'NORMAL') return toLayer(read(name, 3));
  if (name.startsWith('TEXCOORD_')) {
    const values = copyAs(Float32Array, read(name, 2).values);
    for (let i = 1; i < values.length; i += 2) values[i] = 1 - values[i];
    return toLayer({ size: 2, values });
  }
  if (name.startsWith('COLOR_')) {
    const { size, values } = read(name, 3, 4);
    const rgba = new Float32Array((values.length / size) * 4).fill(1);
    for (let from = 0, to = 0; from < values.length; to += 4 - size) {
      for (let part = 0; part < size; part++) rgba[to++] = values[from++];
    }
    return { mapping: 'controlPoint', size: 4, values: rgba };
  }
  return toLayer(
    /^(TANGENT$|JOINTS_|WEIGHTS_)/.test(name) ? read(name, 4) : read(name, 1, 2, 3, 4),
  );
}

/** Expands strips, fans and loops into separate triangles or segments. */
function expand(mode: number, listed: Uint32Array): Uint32Array {
  const { length } = listed;
  if (mode === POINTS || mode === LINES || mode === TRIANGLES) return listed;
  if (mode === LINE_STRIP || mode === LINE_LOOP) {
    const segments = length < 2 ? 0 : mode === LINE_LOOP ? length : length - 1;
    return sequence(segments * 2).map((i) => listed[((i + 1) >> 1) % length]);
  }
  const indices = new Uint32Array(Math.max(length - 2, 0) * 3);
  for (let i = 0; i + 2 < length; i++) {
    // Every second triangle of a strip runs the other way round.
    const swap = mode === TRIANGLE_STRIP ? i % 2 : 0;
    indices[i * 3] = listed[mode === TRIANGLE_STRIP ? i : 0];
    indices[i * 3 + 1] = listed[i + 1 + swap];
    indices[i * 3 + 2] = listed[i + 2 - swap];
  }
  return indices;
}

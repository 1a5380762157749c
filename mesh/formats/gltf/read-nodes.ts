import { checkLimit } from '../../checks/limits.js';
import {
  compose,
  IDENTITY,
  type Matrix,
  type Quaternion,
  type Vector3,
} from '../../geometry/matrix.js';
import {
  type AnimationChannel,
  type AnimationClip,
  createNode,
  type SceneNode,
  type Skin,
} from '../../scene/scene.js';
import { memoize } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';
import { readCamera, readLight } from './cameras-and-lights.js';
import { INTERPOLATIONS, keyOf } from './constants.js';
import type { Json } from './json.js';
import type { Accessors } from './read-accessors.js';
import type { MeshReader } from './read-meshes.js';

const PROPERTY_SIZES = { translation: 3, rotation: 4, scale: 3, weights: 1 };

/**
 * Reads the nodes of one scene, with their skins and animations. Other meshes are never decoded.
 */
export class NodeReader {
  /** This holds the nodes that have been read, by index. */
  private readonly nodes: (SceneNode | undefined)[];
  private nodeCount = 0;
  private readonly skinned: [SceneNode, number][] = [];
  private parents?: Map<number, number>;
  private instanceCount = 0;

  constructor(
    private readonly root: Json,
    private readonly accessors: Accessors,
    private readonly meshes: Pick<MeshReader, 'read'>,
    private readonly context: ReadContext,
  ) {
    this.nodes = new Array<SceneNode | undefined>(root.list('nodes').length);
  }

  readRoots(indices: number[]): SceneNode[] {
    const roots = [...new Set(indices)].map((index) => this.node(index, 1));
    const skin = memoize((index: number) => this.skin(this.root.item('skins', index), roots));
    for (const [node, index] of this.skinned) node.skin = skin(index);
    return roots;
  }

  parentOf(index: number): number | undefined {
    const { root } = this;
    this.parents ??= new Map(
      root
        .children('nodes')
        .flatMap((node, i) =>
          node.indices('children', root, 'nodes').map((child) => [child, i] as const),
        ),
    );
    return this.parents.get(index);
  }

  private node(index: number, depth: number): SceneNode {
    const known = this.nodes[index];
    if (known) return known;
    const { root } = this;
    checkLimit(this.context.limits, 'depth', depth, 'The glTF file');
    if (this.nodeCount++ % 1024 === 0) this.context.progress(this.nodeCount / this.nodes.length);
    const json = root.item('nodes', index);
    const node = createNode({ name: json.text('name'), matrix: readMatrix(json) });
    this.nodes[index] = node;

    if (json.has('mesh')) node.meshes = this.meshes.read(json.index('mesh', root, 'meshes'));
    const weights = json.numbers('weights');
    if (weights) {
      node.meshes = node.meshes.map((mesh) => ({
        ...mesh,
        morphTargets: mesh.morphTargets?.map((target, i) => ({
          ...target,
          weight: weights[i] ?? 0,
        })),
      }));
    }
    node.children = json.indices('children', root, 'nodes').map((it) => this.node(it, depth + 1));
    if (json.has('skin')) this.skinned.push([node, json.index('skin', root, 'skins')]);
    if (json.has('camera')) node.camera = this.camera(json.index('camera', root, 'cameras'));
    if (json.has('extensions')) this.readExtensions(json, node);
    if (json.has('extras')) {
      const { castsShadows, receivesShadows, ...metadata } = json.extras() ?? {};
      if (castsShadows === false) node.castsShadows = false;
      if (receivesShadows === false) node.receivesShadows = false;
      node.metadata = metadata;
    }
    return node;
  }

  private readonly camera = memoize((index: number) =>
    readCamera(this.root.item('cameras', index)),
  );

  private readExtensions(json: Json, node: SceneNode): void {
    const light = json.extension('KHR_lights_punctual');
    if (light) {
      const all = this.root.child('extensions').child('KHR_lights_punctual');
      node.light = readLight(all.item('lights', light.index('light', all, 'lights')));
    }
    if (json.extension('KHR_node_visibility')?.value.visible === false) node.visible = false;

    const instances = json.extension('EXT_mesh_gpu_instancing')?.child('attributes');
    if (!instances || node.meshes.length === 0) return;
    const { meshes, name } = node;
    const children = this.instanceMatrices(instances).map((matrix) =>
      createNode({ name, matrix, meshes }),
    );
    if (children.length === 0) return;
    node.meshes = [];
    if (node.children.length > 0)
      node.children.push(createNode({ name, children, instanced: true }));
    else Object.assign(node, { children, instanced: true });
  }

  private instanceMatrices(attributes: Json): Matrix[] {
    const parts = Object.entries({ TRANSLATION: 3, ROTATION: 4, SCALE: 3 }).map(([key, size]) =>
      attributes.has(key) ? this.accessors.read(attributes, key, size) : undefined,
    );
    const counts = parts.flatMap((part) => (part ? part.values.length / part.size : []));
    if (new Set(counts).size > 1)
      throw attributes.error(`its accessors differ in length: ${counts.join(', ')}`);
    checkLimit(
      this.context.limits,
      'nodes',
      (this.instanceCount += counts[0] ?? 0),
      'The glTF file',
    );
    return Array.from({ length: counts[0] ?? 0 }, (_, i) => {
      const [translation, rotation, scale] = parts.map(
        (it) => it && [...it.values.subarray(i * it.size, (i + 1) * it.size)],
      );
      return compose({
        translation: translation as Vector3,
        rotation: rotation as Quaternion,
        scale: scale as Vector3,
      });
    });
  }

  /** A skeleton that the scene leaves out joins `roots`, since it still places the mesh. */
  private skin(json: Json, roots: SceneNode[]): Skin {
    const { root } = this;
    const joints = json.indices('joints', root, 'nodes').map((index) => {
      if (!this.nodes[index]) {
        const line = new Set([index]);
        for (const below of line) line.add(this.parentOf(below) ?? below);
        roots.push(this.node([...line][line.size - 1], 1));
      }
      return this.node(index, 1);
    });
    if (joints.length === 0) throw json.expected('joints', 'at least one joint');
    const stored = json.has('inverseBindMatrices')
      ? this.finite(json, 'inverseBindMatrices', 16)
      : undefined;
    if (stored && stored.length < joints.length * 16) {
      throw json.error(
        `it has ${joints.length} joints but ${stored.length / 16} inverse bind matrices`,
      );
    }
    return {
      name: json.text('name'),
      joints,
      inverseBindMatrices: joints.map((_, i) =>
        stored ? [...stored.subarray(i * 16, i * 16 + 16)] : IDENTITY,
      ),
      skeleton: json.has('skeleton')
        ? this.nodes[json.index('skeleton', root, 'nodes')]
        : undefined,
    };
  }

  readAnimations(): AnimationClip[] {
    const times = new Map<unknown, Float32Array>();
    const clips = this.root.children('animations').map((clip) => ({
      name: clip.text('name'),
      channels: clip.children('channels').flatMap((channel): AnimationChannel[] => {
        const target = channel.child('target');
        const property = target.text('path') as AnimationChannel['property'];
        if (!Object.hasOwn(PROPERTY_SIZES, property) || !target.has('node')) {
          this.context.warnings.add(
            'UNSUPPORTED_CONTENT',
            'Animation of anything but nodes and morph weights is not read.',
          );
          return [];
        }
        const node = this.nodes[target.index('node', this.root, 'nodes')];
        if (!node) return [];
        const sampler = clip.item('samplers', channel.index('sampler', clip, 'samplers'));
        const input = times.get(sampler.value.input) ?? this.finite(sampler, 'input', 1);
        times.set(sampler.value.input, input);
        const interpolation = keyOf(INTERPOLATIONS, sampler.value.interpolation) ?? 'linear';
        const values = this.finite(sampler, 'output', PROPERTY_SIZES[property]);
        const size =
          property === 'weights'
            ? (node.meshes[0]?.morphTargets?.length ?? 0)
            : PROPERTY_SIZES[property];
        const fits =
          values.length === input.length * size * (interpolation === 'cubicSpline' ? 3 : 1);
        if (fits) return [{ node, property, interpolation, times: input, values }];
        this.context.warnings.add(
          'ELEMENT_SKIPPED',
          `glTF ${channel.place} has the wrong number of values for its times, and was left out.`,
        );
        return [];
      }),
    }));
    return clips.filter((clip) => clip.channels.length > 0);
  }

  private finite(owner: Json, key: string, size: number): Float32Array {
    const values = new Float32Array(this.accessors.read(owner, key, size).values);
    if (!values.every(Number.isFinite))
      throw owner.error(`its ${key} holds a value that is not a number`);
    return values;
  }
}

function readMatrix(json: Json): Matrix {
  if (!json.has('translation') && !json.has('rotation') && !json.has('scale'))
    return json.numbers('matrix', 16) ?? IDENTITY;
  return compose({
    translation: json.numbers('translation', 3) as Vector3 | undefined,
    rotation: json.numbers('rotation', 4) as Quaternion | undefined,
    scale: json.numbers('scale', 3) as Vector3 | undefined,
  });
}

import {
  decompose,
  IDENTITY,
  isIdentity,
  isSheared,
  isTranslation,
  multiply,
  translation,
  type Matrix,
} from '../../geometry/matrix.js';
import { splitShear } from '../../geometry/shear.js';
import { FEATURE_IDS } from '../../scene/mesh.js';
import type { AnimationClip, Scene, SceneNode, Skin } from '../../scene/scene.js';
import { listNodes, memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { describeCamera, describeLight } from './cameras-and-lights.js';
import { FLOAT, INTERPOLATIONS } from './constants.js';
import { unless, unlessEmpty, type GltfDocument, type JsonObject } from './document.js';
import { mendTimes, mendValues } from './mend.js';
import type { FeatureWriter } from './write-features.js';
import type { MeshWriter } from './write-meshes.js';

/** This records where a node was written. `meshNodes` are the glTF nodes that hold its meshes. */
interface Copy {
  index: number;
  meshNodes: number[];
}

export class NodeWriter {
  /**
   * glTF allows a node only one parent, so it may be written many times. Skins and animations look
   * here.
   */
  private readonly copies = new Map<SceneNode, Copy[]>();
  private readonly skinned: [JsonObject, Skin][] = [];

  constructor(
    private readonly document: GltfDocument,
    private readonly meshes: MeshWriter,
    private readonly context: WriteContext,
    private readonly features?: FeatureWriter,
  ) {}

  /** Writes the nodes, skins and animations, and returns the indices of the roots. */
  write(scene: Scene): number[] {
    for (const { node } of scene.animations.flatMap((clip) => clip.channels))
      this.copies.set(node, []);
    for (const { skin } of listNodes(scene)) {
      if (!skin) continue;
      for (const joint of [...skin.joints, skin.skeleton ?? skin.joints[0]])
        this.copies.set(joint, []);
    }

    const roots = scene.roots.map((root) => this.node(root));
    const skinIndex = memoize((skin: Skin) => this.skin(skin));
    for (const [json, skin] of this.skinned) json.skin = skinIndex(skin);
    for (const clip of scene.animations) this.animation(clip);
    return roots;
  }

  private add(json: JsonObject): number {
    return this.document.lists.nodes.push(json) - 1;
  }

  private readonly cameraIndex = memoize(
    (camera: NonNullable<SceneNode['camera']>) =>
      this.document.lists.cameras.push(describeCamera(camera)) - 1,
  );

  private readonly lightIndex = memoize(
    (light: NonNullable<SceneNode['light']>) => this.document.lights.push(describeLight(light)) - 1,
  );

  private node(node: SceneNode): number {
    const json: JsonObject = { name: node.name || undefined };
    const index = this.add(json);
    const copies = this.copies.get(node);
    const meshes = this.meshes.write(node.meshes);
    const isLeaf =
      meshes.length === 1 && node.children.length === 0 && !copies && !node.camera && !node.light;
    const origin = isLeaf ? meshes[0].origin : undefined;
    const content = this.place(
      json,
      origin ? multiply(node.matrix, translation(...origin)) : node.matrix,
    );

    const children: number[] = [];
    const meshNodes = meshes.map((mesh, i) => {
      const isOwn = i === 0 && mesh.origin === origin;
      const meshNode: JsonObject = isOwn ? content : { translation: mesh.origin };
      if (!isOwn) children.push(this.add(meshNode));
      meshNode.mesh = mesh.index;
      if (node.skin && node.meshes.every((it) => it.attributes?.JOINTS_0))
        this.skinned.push([meshNode, node.skin]);
      return isOwn && content === json ? index : this.document.lists.nodes.length - 1;
    });
    const instancing =
      node.instanced && meshes.length === 0 ? this.instances(node, content) : undefined;
    if (!instancing) for (const child of node.children) children.push(this.node(child));
    if (children.length > 0) content.children = children;
    if (node.camera) content.camera = this.cameraIndex(node.camera);
    this.describeRest(node, json, content, instancing);
    copies?.push({ index, meshNodes });
    return index;
  }

  /** Sets the transform, and returns the node for the contents: a child, if shear needs two. */
  private place(json: JsonObject, matrix: Matrix): JsonObject {
    if (isIdentity(matrix)) return json;
    if (isTranslation(matrix)) {
      json.translation = [matrix[12], matrix[13], matrix[14]];
      return json;
    }
    if (!isSheared(matrix)) return Object.assign(json, describeTransform(matrix));
    const { outer, inner } = splitShear(matrix);
    const content = describeTransform(inner);
    Object.assign(json, describeTransform(outer), { children: [this.add(content)] });
    return content;
  }

  private describeRest(
    node: SceneNode,
    json: JsonObject,
    content: JsonObject,
    instancing?: JsonObject,
  ): void {
    const { light, visible, castsShadows, receivesShadows, metadata } = node;
    if (light?.type === 'ambient')
      this.context.warnings.add('LIGHTS_DROPPED', 'glTF cannot hold ambient lights.');
    if (light || visible === false || instancing) {
      content.extensions = this.document.extensions({
        KHR_lights_punctual:
          light && light.type !== 'ambient' ? { light: this.lightIndex(light) } : undefined,
        KHR_node_visibility: visible === false ? { visible } : undefined,
        ...instancing,
      });
    }
    if (castsShadows === false || receivesShadows === false)
      json.extras = { ...metadata, castsShadows, receivesShadows };
    else if (metadata) json.extras = unlessEmpty(metadata);
  }

  /**
   * Writes the children as one instanced mesh, unless they are no longer plain copies that floats
   * can place. Returns the node's extensions.
   */
  private instances({ children }: SceneNode, content: JsonObject): JsonObject | undefined {
    const meshes = children.length > 0 ? this.meshes.write(children[0].meshes) : [];
    const isCopy = (child: SceneNode): boolean =>
      this.meshes.write(child.meshes) === meshes &&
      child.children.length === 0 &&
      !this.copies.has(child) &&
      !isSheared(child.matrix);
    if (meshes.length !== 1 || meshes[0].origin || !children.every(isCopy)) return undefined;

    content.mesh = meshes[0].index;
    this.document.required.add('EXT_mesh_gpu_instancing');
    const parts = children.map((child) => decompose(child.matrix));
    const accessor = (key: 'translation' | 'rotation' | 'scale'): number =>
      this.document.buffer.addAccessor(
        'other',
        FLOAT,
        parts[0][key].length,
        Float32Array.from(parts.flatMap((it) => it[key])),
      );
    const ids = this.features?.idsOf(children);
    const attributes = {
      TRANSLATION: accessor('translation'),
      ROTATION: accessor('rotation'),
      SCALE: accessor('scale'),
      [FEATURE_IDS]: ids && this.document.buffer.addAccessor('other', FLOAT, 1, ids),
    };
    return {
      EXT_mesh_gpu_instancing: { attributes },
      EXT_instance_features: ids && this.features?.describeIds(ids),
    };
  }

  private skin({ name, joints, inverseBindMatrices, skeleton }: Skin): number {
    const indexOf = (node: SceneNode): number | undefined => this.copies.get(node)?.[0]?.index;
    const matrices = Float32Array.from(
      joints.flatMap((_, i) => inverseBindMatrices[i] ?? IDENTITY),
    );
    const json = {
      name: name || undefined,
      joints: joints.map(indexOf),
      skeleton: skeleton && indexOf(skeleton),
      inverseBindMatrices: this.document.buffer.addAccessor('other', FLOAT, 16, matrices),
    };
    return this.document.lists.skins.push(json) - 1;
  }

  private readonly timesIndex = memoize((given: Float32Array) => {
    const times = mendTimes(given, this.context.warnings);
    const bounds = { min: [times[0]], max: [times[times.length - 1]] };
    return this.document.buffer.addAccessor('other', FLOAT, 1, times, undefined, bounds);
  });

  private animation(clip: AnimationClip): void {
    const samplers: JsonObject[] = [];
    const channels = clip.channels.flatMap((channel) => {
      const { node, property: path, interpolation, times } = channel;
      const copies = this.copies.get(node) ?? [];
      const morphs = node.meshes.some((mesh) => mesh.morphTargets?.length);
      const targets = copies.flatMap((copy) =>
        path !== 'weights' ? copy.index : morphs ? copy.meshNodes : [],
      );
      if (targets.length === 0 || times.length === 0) return [];
      const size = { translation: 3, rotation: 4, scale: 3, weights: 1 }[path];
      const sampler = samplers.length;
      samplers.push({
        input: this.timesIndex(times),
        output: this.document.buffer.addAccessor('other', FLOAT, size, mendValues(channel)),
        interpolation: unless(INTERPOLATIONS[interpolation], 'LINEAR'),
      });
      return targets.map((target) => ({ sampler, target: { node: target, path } }));
    });
    if (channels.length > 0)
      this.document.lists.animations.push({ name: clip.name || undefined, channels, samplers });
  }
}

function describeTransform(matrix: Matrix): JsonObject {
  const parts = decompose(matrix);
  // The length of a turned axis is one only to within rounding.
  const scale = parts.scale.map((part) => (Math.abs(part - 1) < 1e-15 ? 1 : part));
  return {
    translation: unless(parts.translation, [0, 0, 0]),
    rotation: unless(parts.rotation, [0, 0, 0, 1]),
    scale: unless(scale, [1, 1, 1]),
  };
}

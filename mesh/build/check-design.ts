import { quote } from '../errors.js';
import { checkMesh } from './check-meshes.js';
import {
  defaults,
  shadings,
  texturesOf,
  type CameraDesign,
  type ClipDesign,
  type Design,
  type LightDesign,
  type MaterialDesign,
  type NodeDesign,
  type TrackDesign,
  type TransformDesign,
} from './design.js';
import {
  ANY,
  IssueCollector,
  NOT_NEGATIVE,
  POSITIVE,
  UNIT,
  type ValidationIssue,
} from './issues.js';

const MAX_DEPTH = 100;
/**
 * Angles are limited to a hundred turns, since an animation gets a keyframe for every few degrees.
 */
const MAX_DEGREES = 36_000;

/** Validates a design, in time that is linear in its size. */
export function checkDesign(design: Design): ValidationIssue[] {
  const issues = new IssueCollector();
  const { meshes, materials = [], animations = [] } = design;

  const materialKeys = new Set<string>();
  materials.forEach((material, i) => {
    issues.claim(materialKeys, material.key, 'material', 'materials', i, 'key');
    checkMaterial(material, issues.at('materials', i));
  });

  const isTextured = new Map(materials.map((it) => [it.key, texturesOf(it).length > 0]));
  const meshKeys = new Set<string>();
  if (meshes.length === 0) issues.add('Expected at least one mesh', 'meshes');
  meshes.forEach((mesh, i) => {
    issues.claim(meshKeys, mesh.key, 'mesh', 'meshes', i, 'key');
    checkMesh(mesh, isTextured, issues.at('meshes', i));
  });

  const nodeKeys = design.nodes ? checkNodes(design.nodes, meshKeys, issues) : meshKeys;
  animations.forEach((clip, i) => checkClip(clip, nodeKeys, issues.at('animations', i)));
  return issues.all;
}

/** Returns the nodes' keys. */
function checkNodes(roots: NodeDesign[], meshKeys: Set<string>, top: IssueCollector): Set<string> {
  const keys = new Set<string>();
  let drawn = 0;
  const check = (node: NodeDesign, issues: IssueCollector, depth: number): void => {
    if (depth > MAX_DEPTH) return issues.add(`Expected at most ${MAX_DEPTH} levels of nodes`);
    issues.claim(keys, node.key, 'node', 'key');
    checkTransform(node, issues);
    node.meshKeys?.forEach((key, i) => issues.known(meshKeys, key, 'mesh', 'meshKeys', i));
    drawn += node.meshKeys?.length ?? 0;
    if (node.camera) checkCamera(node.camera, issues.at('camera'));
    if (node.light) checkLight(node.light, issues.at('light'));
    node.children?.forEach((child, i) => check(child, issues.at('children', i), depth + 1));
  };
  roots.forEach((root, i) => check(root, top.at('nodes', i), 1));
  if (drawn === 0 && top.all.length === 0) top.add('Expected a node with meshKeys', 'nodes');
  return keys;
}

function checkTransform(transform: TransformDesign, issues: IssueCollector): void {
  const { rotation, eulerDegrees } = transform;
  issues.vector(transform.translation, [3], ANY, 'translation');
  issues.vector(transform.scale, [3], ANY, 'scale');
  issues.vector(rotation, [4], ANY, 'rotation');
  issues.vector(eulerDegrees, [3], [-MAX_DEGREES, MAX_DEGREES], 'eulerDegrees');
  if (rotation && eulerDegrees) {
    issues.add('Expected rotation or eulerDegrees, but found both', 'eulerDegrees');
  }
  if (rotation?.length === 4 && Math.hypot(...rotation) < 1e-10) {
    issues.add('Expected a quaternion with some length; no turn is 0, 0, 0, 1', 'rotation');
  }
}

function checkCamera(camera: CameraDesign, issues: IssueCollector): void {
  const { type, height, near = defaults.near, far = Infinity } = camera;
  const isOrthographic = type === 'orthographic';
  issues.number(camera.verticalFovDegrees, [0.01, 179], 'verticalFovDegrees');
  issues.number(camera.aspectRatio, POSITIVE, 'aspectRatio');
  issues.number(height, POSITIVE, 'height');
  issues.number(near, isOrthographic ? NOT_NEGATIVE : POSITIVE, 'near');
  if (far <= near) issues.add(`Expected more than near, ${near}, but found ${far}`, 'far');
  if (isOrthographic && height === undefined)
    issues.add('An orthographic camera needs one', 'height');
}

function checkLight(light: LightDesign, issues: IssueCollector): void {
  const { innerConeDegrees: inner = 0, outerConeDegrees: outer = defaults.outerConeDegrees } =
    light;
  issues.vector(light.color, [3], UNIT, 'color');
  issues.number(light.intensity, NOT_NEGATIVE, 'intensity');
  issues.number(light.range, POSITIVE, 'range');
  issues.number(outer, [0.01, 90], 'outerConeDegrees');
  issues.number(inner, [0, Math.max(outer, 0)], 'innerConeDegrees');
}

function checkMaterial(material: MaterialDesign, issues: IssueCollector): void {
  const given = shadings.filter((shading) => material[shading]);
  const surface = material[given[0]];
  if (!surface || given.length > 1) {
    const found = given.join(' and ') || 'none';
    return issues.add(`Expected one of lambert, phong and pbr, but found ${found}`);
  }
  issues.number(material.alphaCutoff, UNIT, 'alphaCutoff');
  for (const name of ['baseColor', 'diffuse', 'ambient', 'specular', 'emissive'] as const) {
    issues.vector(surface[name], [3], UNIT, given[0], name);
  }
  for (const name of ['opacity', 'metallic', 'roughness', 'occlusionStrength'] as const) {
    issues.number(surface[name], UNIT, given[0], name);
  }
  issues.number(surface.emissiveStrength, NOT_NEGATIVE, given[0], 'emissiveStrength');
  issues.number(surface.shininess, [0, 1000], given[0], 'shininess');
  issues.number(surface.normalScale, ANY, given[0], 'normalScale');
  for (const { texture, slot, path } of texturesOf(material)) {
    issues.vector(texture.offset, [2], ANY, ...path, 'offset');
    issues.vector(texture.scale, [2], ANY, ...path, 'scale');
    issues.number(texture.rotationDegrees, ANY, ...path, 'rotationDegrees');
    if (texture.channel && !['opacity', 'occlusion', 'metallic', 'roughness'].includes(slot)) {
      issues.add('This texture uses its red, green and blue together', ...path, 'channel');
    }
  }
}

function checkClip({ tracks }: ClipDesign, nodeKeys: Set<string>, issues: IssueCollector): void {
  if (tracks.length === 0) issues.add('Expected at least one track', 'tracks');
  const moved = new Set<string>();
  tracks.forEach((track, i) => {
    issues.known(nodeKeys, track.nodeKey, 'node', 'tracks', i, 'nodeKey');
    for (const property of checkTrack(track, issues.at('tracks', i, 'keyframes'))) {
      const target = `${property} ${track.nodeKey}`;
      if (moved.has(target)) {
        const what = `the ${property} of ${quote(track.nodeKey)}`;
        issues.add(`Another track of this clip already sets ${what}`, 'tracks', i);
      }
      moved.add(target);
    }
  });
}

/** Returns the properties that the track sets. */
function checkTrack({ keyframes }: TrackDesign, issues: IssueCollector): Set<string> {
  if (keyframes.length === 0) issues.add('Expected at least one keyframe');
  const properties = new Set<string>();
  keyframes.forEach((keyframe, i) => {
    const { time, translation, rotation, eulerDegrees, scale } = keyframe;
    issues.number(time, NOT_NEGATIVE, i, 'time');
    // Files keep times as 32-bit floats.
    if (i > 0 && Math.fround(time) <= Math.fround(keyframes[i - 1].time)) {
      issues.add(`Expected a time after ${keyframes[i - 1].time}, but found ${time}`, i, 'time');
    }
    checkTransform(keyframe, issues.at(i));
    if (translation) properties.add('translation');
    if (rotation ?? eulerDegrees) properties.add('rotation');
    if (scale) properties.add('scale');
    if (!(translation ?? rotation ?? eulerDegrees ?? scale)) {
      issues.add('Expected a translation, rotation, eulerDegrees or scale', i);
    }
  });
  return properties;
}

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
import { ANY, Faults, NOT_NEGATIVE, POSITIVE, UNIT, type DesignFault } from './faults.js';

const MOST_DEPTH = 100;
/** A hundred turns. An animation gets a keyframe for every few degrees. */
const MOST_DEGREES = 36_000;

/** What is wrong with a design, if anything. It takes time in step with the design's size. */
export function checkDesign(design: Design): DesignFault[] {
  const faults = new Faults();
  const { meshes, materials = [], animations = [] } = design;

  const materialKeys = new Set<string>();
  materials.forEach((material, i) => {
    faults.claim(materialKeys, material.key, 'material', 'materials', i, 'key');
    checkMaterial(material, faults.at('materials', i));
  });

  const isTextured = new Map(materials.map((it) => [it.key, texturesOf(it).length > 0]));
  const meshKeys = new Set<string>();
  if (meshes.length === 0) faults.add('Expected at least one mesh', 'meshes');
  meshes.forEach((mesh, i) => {
    faults.claim(meshKeys, mesh.key, 'mesh', 'meshes', i, 'key');
    checkMesh(mesh, isTextured, faults.at('meshes', i));
  });

  const nodeKeys = design.nodes ? checkNodes(design.nodes, meshKeys, faults) : meshKeys;
  animations.forEach((clip, i) => checkClip(clip, nodeKeys, faults.at('animations', i)));
  return faults.all;
}

/** Returns the nodes' keys. */
function checkNodes(roots: NodeDesign[], meshKeys: Set<string>, all: Faults): Set<string> {
  const keys = new Set<string>();
  let drawn = 0;
  const check = (node: NodeDesign, faults: Faults, depth: number): void => {
    if (depth > MOST_DEPTH) return faults.add(`Expected at most ${MOST_DEPTH} levels of nodes`);
    faults.claim(keys, node.key, 'node', 'key');
    checkTransform(node, faults);
    node.meshKeys?.forEach((key, i) => faults.known(meshKeys, key, 'mesh', 'meshKeys', i));
    drawn += node.meshKeys?.length ?? 0;
    if (node.camera) checkCamera(node.camera, faults.at('camera'));
    if (node.light) checkLight(node.light, faults.at('light'));
    node.children?.forEach((child, i) => check(child, faults.at('children', i), depth + 1));
  };
  roots.forEach((root, i) => check(root, all.at('nodes', i), 1));
  if (drawn === 0 && all.all.length === 0) all.add('Expected a node with meshKeys', 'nodes');
  return keys;
}

function checkTransform(transform: TransformDesign, faults: Faults): void {
  const { rotation, eulerDegrees } = transform;
  faults.vector(transform.translation, [3], ANY, 'translation');
  faults.vector(transform.scale, [3], ANY, 'scale');
  faults.vector(rotation, [4], ANY, 'rotation');
  faults.vector(eulerDegrees, [3], [-MOST_DEGREES, MOST_DEGREES], 'eulerDegrees');
  if (rotation && eulerDegrees) {
    faults.add('Expected rotation or eulerDegrees, but found both', 'eulerDegrees');
  }
  if (rotation?.length === 4 && Math.hypot(...rotation) < 1e-10) {
    faults.add('Expected a quaternion with some length; no turn is 0, 0, 0, 1', 'rotation');
  }
}

function checkCamera(camera: CameraDesign, faults: Faults): void {
  const { type, height, near = defaults.near, far = Infinity } = camera;
  const isFlat = type === 'orthographic';
  faults.number(camera.verticalFovDegrees, [0.01, 179], 'verticalFovDegrees');
  faults.number(camera.aspectRatio, POSITIVE, 'aspectRatio');
  faults.number(height, POSITIVE, 'height');
  faults.number(near, isFlat ? NOT_NEGATIVE : POSITIVE, 'near');
  if (far <= near) faults.add(`Expected more than near, ${near}, but found ${far}`, 'far');
  if (isFlat && height === undefined) faults.add('An orthographic camera needs one', 'height');
}

function checkLight(light: LightDesign, faults: Faults): void {
  const { innerConeDegrees: inner = 0, outerConeDegrees: outer = defaults.outerConeDegrees } =
    light;
  faults.vector(light.color, [3], UNIT, 'color');
  faults.number(light.intensity, NOT_NEGATIVE, 'intensity');
  faults.number(light.range, POSITIVE, 'range');
  faults.number(outer, [0.01, 90], 'outerConeDegrees');
  faults.number(inner, [0, Math.max(outer, 0)], 'innerConeDegrees');
}

function checkMaterial(material: MaterialDesign, faults: Faults): void {
  const given = shadings.filter((shading) => material[shading]);
  const surface = material[given[0]];
  if (!surface || given.length > 1) {
    const found = given.join(' and ') || 'none';
    return faults.add(`Expected one of lambert, phong and pbr, but found ${found}`);
  }
  faults.number(material.alphaCutoff, UNIT, 'alphaCutoff');
  for (const name of ['baseColor', 'diffuse', 'ambient', 'specular', 'emissive'] as const) {
    faults.vector(surface[name], [3], UNIT, given[0], name);
  }
  for (const name of ['opacity', 'metallic', 'roughness', 'occlusionStrength'] as const) {
    faults.number(surface[name], UNIT, given[0], name);
  }
  faults.number(surface.emissiveStrength, NOT_NEGATIVE, given[0], 'emissiveStrength');
  faults.number(surface.shininess, [0, 1000], given[0], 'shininess');
  faults.number(surface.normalScale, ANY, given[0], 'normalScale');
  for (const { texture, slot, path } of texturesOf(material)) {
    faults.vector(texture.offset, [2], ANY, ...path, 'offset');
    faults.vector(texture.scale, [2], ANY, ...path, 'scale');
    faults.number(texture.rotationDegrees, ANY, ...path, 'rotationDegrees');
    if (texture.channel && !['opacity', 'occlusion', 'metallic', 'roughness'].includes(slot)) {
      faults.add('This texture uses its red, green and blue together', ...path, 'channel');
    }
  }
}

function checkClip({ tracks }: ClipDesign, nodeKeys: Set<string>, faults: Faults): void {
  if (tracks.length === 0) faults.add('Expected at least one track', 'tracks');
  const moved = new Set<string>();
  tracks.forEach((track, i) => {
    faults.known(nodeKeys, track.nodeKey, 'node', 'tracks', i, 'nodeKey');
    for (const property of checkTrack(track, faults.at('tracks', i, 'keyframes'))) {
      const target = `${property} ${track.nodeKey}`;
      if (moved.has(target)) {
        const what = `the ${property} of ${quote(track.nodeKey)}`;
        faults.add(`Another track of this clip already sets ${what}`, 'tracks', i);
      }
      moved.add(target);
    }
  });
}

/** Returns the properties that the track sets. */
function checkTrack({ keyframes }: TrackDesign, faults: Faults): Set<string> {
  if (keyframes.length === 0) faults.add('Expected at least one keyframe');
  const properties = new Set<string>();
  keyframes.forEach((keyframe, i) => {
    const { time, translation, rotation, eulerDegrees, scale } = keyframe;
    faults.number(time, NOT_NEGATIVE, i, 'time');
    // Files keep times as 32-bit floats.
    if (i > 0 && Math.fround(time) <= Math.fround(keyframes[i - 1].time)) {
      faults.add(`Expected a time after ${keyframes[i - 1].time}, but found ${time}`, i, 'time');
    }
    checkTransform(keyframe, faults.at(i));
    if (translation) properties.add('translation');
    if (rotation ?? eulerDegrees) properties.add('rotation');
    if (scale) properties.add('scale');
    if (!(translation ?? rotation ?? eulerDegrees ?? scale)) {
      faults.add('Expected a translation, rotation, eulerDegrees or scale', i);
    }
  });
  return properties;
}

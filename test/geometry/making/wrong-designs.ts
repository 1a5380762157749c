import { rows, square, squareUvs } from './models.js';

const mesh = (parts: object) => ({ meshes: [{ key: 'm', ...square, ...parts }] });
const node = (parts: object) => ({ ...mesh({}), nodes: [{ meshKeys: ['m'], children: [parts] }] });
const material = (parts: object) => ({ ...mesh({}), materials: [{ key: 'a', ...parts }] });
const tracks = (...all: object[]) => ({ ...mesh({}), animations: [{ name: 'Clip', tracks: all }] });
const moving = (...times: number[]) => ({
  nodeKey: 'm',
  keyframes: times.map((time) => ({ time, scale: [1, 1, 1] })),
});
const up = { mapping: 'POLYGON', values: rows('0 0 1') };

/** Each row holds the path of the invalid field, the input, and part of the expected message. */
// prettier-ignore
export const wrongDesigns: [string, object, string][] = [
  ['name', { ...mesh({}), name: '../up' }, 'no slashes'],
  ['format', { ...mesh({}), format: 'FBX' }, 'not written'],
  ['meshes', { meshes: [] }, 'at least one mesh'],
  ['meshes.0', mesh({ box: {} }), 'found several'],
  ['meshes.1.key', { meshes: [{ key: 'm', box: {} }, { key: 'm', box: {} }] }, 'already has the key "m"'],
  ['meshes.0.polygons.1.2', mesh({ polygons: rows('0 1 2, 0 2 4') }), 'from 0 to 3, but found 4'],
  ['meshes.0.polygons.0.0', mesh({ polygons: rows('-1 1 2') }), 'but found -1'],
  ['meshes.0.polygons.0', mesh({ polygons: rows('0 1') }), 'three or more'],
  ['meshes.0.controlPoints.3', mesh({ controlPoints: rows('0 0 0, 1 0 0, 1 1 0, 0 1') }), 'Expected 3 numbers'],
  ['meshes.0.controlPoints.0.1', mesh({ controlPoints: rows('0 1e300 0, 1 0 0, 1 1 0, 0 1 0') }), 'at most 1e15'],
  ['meshes.0.normals.values', mesh({ normals: { ...up, mapping: 'POLYGON_VERTEX' } }), 'Expected 4, one for each polygon vertex, but found 1'],
  ['meshes.0.normals.values.0', mesh({ normals: { ...up, values: rows('0 0 0') } }), 'no length'],
  ['meshes.0.tangents.indices', mesh({ tangents: { ...up, indices: [0, 0] } }), 'Expected 1, one for each polygon'],
  ['meshes.0.binormals.indices.0', mesh({ binormals: { ...up, indices: [1] } }), 'from 0 to 0, but found 1'],
  ['meshes.0.colors.values.0.0', mesh({ colors: { ...up, values: rows('255 0 0') } }), 'from 0 to 1'],
  ['meshes.0.smoothingGroups.values', mesh({ smoothingGroups: { mapping: 'POLYGON', values: [] } }), 'found 0'],
  ['meshes.0.uvSets.1.slots.0', mesh({ uvSets: Array(2).fill({ ...squareUvs, slots: ['NORMAL'] }) }), 'already'],
  ['meshes.0.uvSets', { ...material({ pbr: { normalTexture: { fileId: 'x' } } }), ...mesh({ materialKeys: ['a'] }) }, 'has textures'],
  ['meshes.0.materialKeys.0', mesh({ materialKeys: ['oak'] }), 'No material has the key "oak"'],
  ['meshes.0.polygonMaterials.0', { ...material({ pbr: {} }), ...mesh({ materialKeys: ['a'], polygonMaterials: [1] }) }, 'found 1'],
  ['meshes.0.sphere.segments', { meshes: [{ sphere: { segments: 2e9 } }] }, 'from 3 to 1024'],
  ['meshes.0.cylinder.radiusBottom', { meshes: [{ cylinder: { radiusTop: 0, radiusBottom: 0 } }] }, 'above 0'],
  ['meshes.0.normals', { meshes: [{ box: {}, normals: up }] }, 'takes no layers'],
  ['materials.0', material({ pbr: {}, phong: {} }), 'found phong and pbr'],
  ['materials.0.pbr.roughness', material({ pbr: { roughness: 2 } }), 'from 0 to 1'],
  ['materials.0.phong.diffuseTexture.fileId', material({ phong: { diffuseTexture: { fileId: 'x' } } }), 'no such file'],
  ['nodes', { ...mesh({}), nodes: [{ name: 'Empty' }] }, 'a node with meshKeys'],
  ['nodes.0.children.0.meshKeys.0', node({ meshKeys: ['n'] }), 'No mesh has the key "n"'],
  ['nodes.0.children.0.rotation', node({ rotation: [0, 0, 0] }), 'Expected 4 numbers'],
  ['nodes.0.children.0.eulerDegrees', node({ rotation: [0, 0, 0, 1], eulerDegrees: [0, 0, 0] }), 'both'],
  ['nodes.0.children.0.camera.far', node({ camera: { near: 2, far: 1 } }), 'more than near'],
  ['nodes.0.children.0.light.innerConeDegrees', node({ light: { type: 'SPOT', innerConeDegrees: 50 } }), 'to 45'],
  ['animations.0.tracks.0.nodeKey', tracks({ ...moving(0), nodeKey: 'n' }), 'No node has the key'],
  ['animations.0.tracks.0.keyframes.1.time', tracks(moving(1, 1)), 'a time after 1'],
  ['animations.0.tracks.1', tracks(moving(0), moving(1)), 'already sets the scale'],
];

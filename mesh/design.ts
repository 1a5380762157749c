// For code that describes a model instead of reading one: the design that `buildScene` takes, the
// checks on it, matrices, and the constructors of the scene model.
export { checkDesign } from './build/check-design.js';
export { checkPolygons } from './build/check-meshes.js';
export {
  type CameraDesign,
  type ClipDesign,
  type Design,
  type LightDesign,
  type MaterialDesign,
  type MeshDesign,
  type NodeDesign,
  type Path,
  type PolygonsDesign,
  type TextureDesign,
  texturesOf,
  type TrackDesign,
} from './build/design.js';
export type { ValidationIssue } from './build/issues.js';
export { triangulatePolygons, type Triangulation } from './build/polygons.js';
export {
  compose,
  decompose,
  eulerRotation,
  IDENTITY,
  type Matrix,
  multiply,
  scaling,
  toMetresYUp,
  translation,
  transpose,
} from './geometry/matrix.js';
export { linearOfByte } from './scene/color.js';
export {
  createMaterial,
  type Material,
  type Rgb,
  type TextureSlot,
  type Wrap,
} from './scene/material.js';
export { createMesh, type Mapping, type Mesh } from './scene/mesh.js';
export { createNode, createScene, type Scene } from './scene/scene.js';
export { memoize } from './scene/walk.js';

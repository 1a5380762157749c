export { convert, type Conversion, type ConvertOptions } from './convert.js';
export { MeshError, type MeshErrorCode } from './errors.js';
export * from './formats/list.js';
export type { MeshFile } from './io/files.js';
export { defaultLimits, type Limits } from './limits.js';
export { readModel, type Model, type ModelInput, type ReadOptions } from './pipeline/read-model.js';
export { writeModel, type WriteOptions, type Written } from './pipeline/write-model.js';
export type { Scene } from './scene/scene.js';
export type { Warning, WarningCode } from './warnings.js';

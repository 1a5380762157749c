// The engine's operations. Each works in the calling thread, so the server runs them only in a mesh
// process. The other entry points are the files beside this one.
export type * from './bim/building.js';
export { type BuildingSummary, inspectWithBuilding } from './bim/inspect-building.js';
export { readBuilding } from './bim/read-building.js';
export { surveyBuilding } from './bim/survey/survey-building.js';
export { buildScene } from './build/build-scene.js';
export type { Limits } from './checks/limits.js';
export type { Warning, WarningCode } from './checks/warnings.js';
export { convert } from './convert.js';
export { inspect, type Inspection, reportScene } from './inspect/inspect.js';
export type * from './inspect/report.js';
export { listReferences } from './pipeline/list-references.js';
export { mergeModels, type Part } from './pipeline/merge-models.js';
export { type ModelInput, readModel } from './pipeline/read-model.js';
export { writeModel, type Written } from './pipeline/write-model.js';
export { renderThumbnail } from './render/render.js';
export type { Pose, StagedCamera, StagedLight } from './stage/cameras-and-lights.js';
export { findSidecar } from './stage/sidecars.js';
export { type StagedModel, type StageOptions, stageModel } from './stage/stage.js';
export type { StagedMaterial } from './stage/surfaces.js';
export { makeView, type ModelView } from './view/make-view.js';

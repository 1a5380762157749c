import { entityRef } from '../../platform/graph/index.js';

export const Project = entityRef('Project');
export const Asset = entityRef('Asset');
export const File = entityRef('File');
export const Scene = entityRef('Scene');
export const Issue = entityRef('Issue');
export const Source = entityRef('Source');
export const Job = entityRef('Job');

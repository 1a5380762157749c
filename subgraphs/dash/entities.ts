import { entityRef } from '../../platform/graph/index.js';

export const Project = entityRef('Project');
export const Asset = entityRef('Asset');
export const File = entityRef('File');

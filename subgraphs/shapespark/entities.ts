import { entityRef, jobPayloadOf } from '../../platform/graph/index.js';

export const Source = entityRef('Source');
export const Project = entityRef('Project');
export const Scene = entityRef('Scene');
export const Job = entityRef('Job');
export const JobPayload = jobPayloadOf(Job);

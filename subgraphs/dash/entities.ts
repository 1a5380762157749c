import { entityRef, jobPayloadOf } from '../../platform/graph/index.js';

export const Source = entityRef('Source');
export const Project = entityRef('Project');
export const Asset = entityRef('Asset');
export const File = entityRef('File');
export const Job = entityRef('Job');
export const DashJobPayload = jobPayloadOf(Job);

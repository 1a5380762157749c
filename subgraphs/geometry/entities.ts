import { entityRef, jobPayloadOf } from '../../platform/graph/index.js';

export const File = entityRef('File');
export const Job = entityRef('Job');
export const GeometryJobPayload = jobPayloadOf(Job);

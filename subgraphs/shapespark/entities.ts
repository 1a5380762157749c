import { entityRef } from '../../platform/graph/index.js';

export const Scene = entityRef('Scene');

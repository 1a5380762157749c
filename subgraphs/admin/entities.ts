import { entityRef } from '../../platform/graph/index.js';

export const Site = entityRef('Site');

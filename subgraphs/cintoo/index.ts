import { Subgraph } from '../../platform/graph/index.js';
import { Project } from './entities.js';
import { UnifiedProjectResolver } from './unified.js';
import { cintooVendor } from './vendor.js';

export const cintoo = new Subgraph({
  name: 'cintoo',
  vendor: cintooVendor,
  resolvers: [UnifiedProjectResolver],
  orphanedTypes: [Project],
});

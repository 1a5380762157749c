import { Subgraph } from '../../platform/graph/index.js';
import { UnifiedAssetResolver } from './assets/unified-resolvers.js';
import { Asset } from './entities.js';
import { dashVendor } from './vendor.js';

export const dash = new Subgraph({
  name: 'dash',
  vendor: dashVendor,
  resolvers: [UnifiedAssetResolver],
  orphanedTypes: [Asset],
});

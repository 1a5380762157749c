import { Subgraph } from '../../platform/graph/index.js';
import { Scene } from './entities.js';
import { UnifiedSceneResolver } from './scenes/resolver.js';
import { shapesparkVendor } from './vendor.js';

export const shapespark = new Subgraph({
  name: 'shapespark',
  vendor: shapesparkVendor,
  resolvers: [UnifiedSceneResolver],
  orphanedTypes: [Scene],
});

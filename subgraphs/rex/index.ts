import { Subgraph } from '../../platform/graph/index.js';
import { RexQueryResolver } from './query.js';
import { rexVendor } from './vendor.js';

export const rex = new Subgraph({
  name: 'rex',
  vendor: rexVendor,
  resolvers: [RexQueryResolver],
});

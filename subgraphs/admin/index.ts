import { Subgraph } from '../../platform/graph/index.js';
import { KeyResolver } from './keys/key-resolver.js';

export const admin = new Subgraph({ name: 'admin', resolvers: [KeyResolver] });

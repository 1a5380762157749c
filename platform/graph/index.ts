// What a subgraph is written with. type-graphql's decorators need the Reflect polyfill first.
import 'reflect-metadata';

export * from './cache-id.js';
export * from './change-kind.js';
export * from './connections.js';
export * from './context.js';
export * from './costs.js';
export * from './cursors.js';
export * from './described.js';
export * from './entities.js';
export * from './input.js';
export * from './mesh-format.js';
export * from './mesh-options.js';
export * from './keyset-page.js';
export * from './order-direction.js';
export * from './payloads.js';
export * from './preparation-status.js';
export * from './scalars.js';
export * from './scopes.js';
export * from './start-job.js';
export * from './subgraph.js';
export * from './vendor-sessions.js';

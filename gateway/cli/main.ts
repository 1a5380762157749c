#!/usr/bin/env node
import { Command } from 'commander';
import { registerCheck } from './check.js';
import { registerCluster } from './cluster.js';
import { registerConvert } from './convert.js';
import { registerInspect } from './inspect.js';
import { registerKey } from './key.js';
import { registerLogin } from './login.js';
import { registerServe } from './serve.js';
import { registerSubgraph } from './subgraph.js';

// Each command imports what it needs inside its action, so that none pays for another.
const program = new Command('sitegraph').description(
  'One GraphQL graph over Cintoo, REX, Dash and Shapespark, with a mesh converter.',
);
registerServe(program);
registerSubgraph(program);
registerLogin(program);
registerCheck(program);
registerKey(program);
registerCluster(program);
registerConvert(program);
registerInspect(program);

try {
  await program.parseAsync();
} catch (error) {
  const { Fault, Refusal, SetupError } = await import('../../platform/errors.js');
  const isExplained =
    error instanceof SetupError || error instanceof Refusal || error instanceof Fault;
  console.error(isExplained ? `error: ${error.message}` : error);
  process.exitCode = 1;
}

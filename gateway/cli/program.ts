import { Command } from 'commander';
import { version } from '../../platform/runtime/version.js';
import { registerBackup } from './backup.js';
import { registerCheck } from './check.js';
import { registerCluster } from './cluster.js';
import { registerConvert } from './convert.js';
import { EXIT_CODES_HELP, MISUSED } from './exit-codes.js';
import { registerInit } from './init.js';
import { registerInspect } from './inspect.js';
import { registerKey } from './key.js';
import { registerLogin } from './login.js';
import { registerServe } from './serve.js';
import { registerSubgraph } from './subgraph.js';

// Each command imports what it needs inside its action, so that none loads another's modules.
export const program = new Command('sitegraph')
  .description('One GraphQL graph over Cintoo, REX, Dash and Shapespark, with a mesh converter.')
  .version(version)
  .showHelpAfterError('Add --help to see how it is used.')
  .addHelpText('afterAll', EXIT_CODES_HELP)
  .exitOverride(({ exitCode }) => process.exit(exitCode && MISUSED));
registerInit(program);
registerServe(program);
registerSubgraph(program);
registerLogin(program);
registerCheck(program);
registerKey(program);
registerCluster(program);
registerBackup(program);
registerConvert(program);
registerInspect(program);

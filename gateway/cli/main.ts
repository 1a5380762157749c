#!/usr/bin/env node
import { Command } from 'commander';
import { registerConvert } from './convert.js';
import { registerInspect } from './inspect.js';

// Each command imports what it needs inside its action, so that none pays for another.
const program = new Command('sitegraph').description(
  'One GraphQL graph over Cintoo, REX, Dash and Shapespark, with a mesh converter.',
);
registerConvert(program);
registerInspect(program);

await program.parseAsync();

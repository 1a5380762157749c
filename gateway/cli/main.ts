#!/usr/bin/env node
import { Command } from 'commander';
import { registerConvert } from './convert.js';

// Each command imports what it needs inside its action, so that none pays for another.
const program = new Command('sitegraph').description(
  'One GraphQL graph over Cintoo, REX, Dash and Shapespark, with a mesh converter.',
);
registerConvert(program);

await program.parseAsync();

import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { FAILED } from './exit-codes.js';

export function registerInit(program: Command): void {
  program
    .command('init')
    .description('write a commented configuration file; one that exists is left alone')
    .option('--config <file>', 'the file to write', 'sitegraph.yaml')
    .action(async ({ config }: { config: string }) => {
      const { messageOf, systemCodeOf } = await import('../../platform/errors/errors.js');
      const { template } = await import('../config/template.js');
      try {
        writeFileSync(config, template, { flag: 'wx' });
        console.log(`Wrote ${config}. Fill in a source there, then run "sitegraph check".`);
      } catch (error) {
        const exists = systemCodeOf(error) === 'EEXIST';
        const problem = exists
          ? 'exists already, and was left as it is.'
          : `cannot be written: ${messageOf(error)}`;
        console.error(`error: ${config} ${problem}`);
        process.exitCode = FAILED;
      }
    });
}

import { resolve } from 'node:path';
import type { Command } from 'commander';

export function registerBackup(program: Command): void {
  program
    .command('backup')
    .description('copy the data folder, consistently, while the server runs')
    .argument('<dir>', 'a new or empty folder; to restore, serve a copy of it')
    .option('--data <dir>', 'the folder to copy', '.sitegraph')
    .action(async (target: string, { data }: { data: string }) => {
      const { backUp } = await import('../../platform/db/backup.js');
      const count = await backUp(resolve(data), resolve(target));
      console.log(`Copied the database and its stored files (${count}) to ${target}.`);
    });
}

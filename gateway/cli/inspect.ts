import type { Command } from 'commander';
import { FAILED } from './exit-codes.js';
import { printable } from './printable.js';

export function registerInspect(program: Command): void {
  program
    .command('inspect')
    .description('report what a 3D model holds, how big it is, and what is wrong with it')
    .argument('<file>', 'a model, with its materials and textures beside it, or a zip of them')
    .option('--json', 'print the whole report as JSON')
    .action(async (path: string, { json }: { json?: boolean }) => {
      const { inspect } = await import('../../mesh/index.js');
      const { describeFailure, openModel } = await import('./model-files.js');
      const { LIST_LIMIT, printReport } = await import('./print-report.js');
      try {
        const listLimit = json ? Infinity : LIST_LIMIT;
        const { report, warnings } = await inspect(await openModel(path), { listLimit });
        if (json) return console.log(JSON.stringify({ ...report, warnings }, null, 2));
        console.log(printReport(report));
        for (const { code, message } of warnings) {
          console.error(printable(`warning: ${message} (${code})`));
        }
      } catch (error) {
        console.error(printable(`error: ${describeFailure(error)}`));
        process.exitCode = FAILED;
      }
    });
}

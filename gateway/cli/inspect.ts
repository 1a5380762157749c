import type { Command } from 'commander';
import type { Building, ModelInput, Warning } from '../../mesh/index.js';
import { FAILED, MISUSED } from './exit-codes.js';
import { printable } from './printable.js';

interface Flags {
  json?: boolean;
  csv?: string;
}

const STANDARD_OUTPUT = '-';
const SPREADSHEET_COLUMNS = 16_384;

export function registerInspect(program: Command): void {
  program
    .command('inspect')
    .description('report what a 3D model holds, how big it is, and what is wrong with it')
    .argument('<file>', 'a model, with its materials and textures beside it, or a zip of them')
    .option('--json', 'print the whole report as JSON')
    .option(
      '--csv <file>',
      "write an IFC file's elements and properties as CSV; - prints them in place of the report",
    )
    .action(async (path: string, flags: Flags) => {
      const { describeFailure } = await import('./model-files.js');
      if (flags.json && flags.csv === STANDARD_OUTPUT) {
        console.error('error: --json and --csv - cannot both print. Give --csv a file name.');
        process.exitCode = MISUSED;
        return;
      }
      try {
        await inspectFile(path, flags);
      } catch (error) {
        console.error(printable(`error: ${describeFailure(error)}`));
        process.exitCode = FAILED;
      }
    });
}

async function inspectFile(path: string, { json, csv }: Flags): Promise<void> {
  const { inspectWithBuilding } = await import('../../mesh/index.js');
  const { openModel } = await import('./model-files.js');
  const { printBuilding } = await import('./print-building.js');
  const { LIST_LIMIT, printReport } = await import('./print-report.js');
  const input = await openModel(path);
  const exported = csv === undefined ? undefined : await exportElements(input, path, csv);
  if (csv === STANDARD_OUTPUT) return printWarnings(exported?.warnings ?? []);

  const options = { listLimit: json ? Infinity : LIST_LIMIT, building: exported };
  const { report, building, warnings } = await inspectWithBuilding(input, options);
  if (json) return console.log(JSON.stringify({ ...report, building, warnings }, null, 2));
  console.log(printReport(report, building && printBuilding(building)));
  printWarnings(warnings);
}

/** Writes the elements of the model at `path` to `target`, and returns the building. */
async function exportElements(input: ModelInput, path: string, target: string): Promise<Building> {
  const { readBuilding } = await import('../../mesh/index.js');
  const { checkTarget, printCsv, saveCsv } = await import('./csv.js');
  const { ElementTable } = await import('./element-table.js');
  if (target !== STANDARD_OUTPUT) checkTarget(target, path);
  const building = await readBuilding(input);
  const table = new ElementTable(building);
  await (target === STANDARD_OUTPUT ? printCsv(table.rows()) : saveCsv(table.rows(), target));
  if (table.headings.length > SPREADSHEET_COLUMNS) {
    const [found, most] = [table.headings.length, SPREADSHEET_COLUMNS].map((n) =>
      n.toLocaleString('en-US'),
    );
    console.error(`warning: The CSV has ${found} columns, and Excel shows only ${most}.`);
  }
  return building;
}

function printWarnings(warnings: Warning[]): void {
  for (const { code, message } of warnings) {
    console.error(printable(`warning: ${message} (${code})`));
  }
}

import { type Command, InvalidArgumentError, Option } from 'commander';
import { type InstallationFlags, withInstallationFlags, withPlatform } from './installation.js';

export interface CheckFlags extends InstallationFlags {
  write?: string;
  report?: string;
}

export function registerCheck(program: Command): void {
  withInstallationFlags(program.command('check'))
    .description("try each source's credentials and read routes, changing nothing unless asked")
    .argument('[sources...]', 'the sources to try (default: all)')
    .option('--write <project>', 'also try the write routes in this project (its name or an id)')
    .addOption(
      new Option('--report [file]', 'write the shapes that differed, with no value in them')
        .preset('sitegraph-check.json')
        .argParser(jsonPath),
    )
    .action(async (names: string[], flags: CheckFlags) => {
      const { check } = await import('./check/run.js');
      await withPlatform(flags, (platform) => check(platform, names, flags));
    });
}

/** Without this rule, `check --report brand` would take a source's name for a file's. */
function jsonPath(path: string): string {
  if (/\.json$/i.test(path)) return path;
  throw new InvalidArgumentError('Expected a .json file. Name the sources before --report.');
}

import type { Command } from 'commander';
import type { Source, Sources } from '../../platform/vendor/sources.js';
import { FAILED } from './exit-codes.js';
import { type InstallationFlags, withInstallationFlags, withPlatform } from './installation.js';
import { printable } from './printable.js';

/**
 * Checking stops after this many outages in a row, since each call to an unresponsive vendor waits
 * out its timeout three times.
 */
const OUTAGES_TO_STOP = 2;

export function registerCheck(program: Command): void {
  withInstallationFlags(program.command('check'))
    .description("try each source's credentials and read routes, changing nothing at any vendor")
    .argument('[sources...]', 'the sources to try (default: all)')
    .action((names: string[], flags: InstallationFlags) =>
      withPlatform(flags, ({ sources }) => check(sources, names)),
    );
}

async function check(sources: Sources, names: string[]): Promise<void> {
  const { sourcesNamed } = await import('./source-names.js');
  const totals = { ok: 0, failed: 0, skipped: 0 };
  for (const source of sourcesNamed(sources, names)) await checkSource(source, totals);
  console.log(
    `${totals.ok} worked, ${totals.failed} failed, ${totals.skipped} could not be tried.`,
  );
  if (totals.failed > 0) process.exitCode = FAILED;
}

async function checkSource(
  { name, vendor, adapter }: Source,
  totals: Record<string, number>,
): Promise<void> {
  console.log(`${name} (${vendor.title})`);
  let outages = 0;
  for await (const { subject, outcome, detail, isOutage } of adapter.check()) {
    totals[outcome]++;
    const mark = outcome === 'failed' ? 'FAILED' : outcome;
    console.log(printable(`  ${mark.padEnd(8)}${subject}${detail ? `: ${detail}` : ''}`));
    if (outcome !== 'skipped') outages = isOutage ? outages + 1 : 0;
    if (outages < OUTAGES_TO_STOP) continue;
    console.log(`  ${vendor.title} seems to be down, so its other routes were not tried.`);
    break;
  }
  console.log();
}

import type { Platform } from '../../../platform/platform.js';
import type { CheckFlags } from '../check.js';
import { FAILED } from '../exit-codes.js';
import { sourcesNamed } from '../source-names.js';
import { findProject } from './find-project.js';
import { ShapeReport } from './report.js';
import { Tally } from './tally.js';
import { tryWrites } from './try-writes.js';

export async function check(
  { sources, observer }: Pick<Platform, 'sources' | 'observer'>,
  names: string[],
  { write, report: reportPath }: CheckFlags,
): Promise<void> {
  const named = sourcesNamed(sources, names);
  const target = write === undefined ? undefined : await findProject(named, write);
  const report = reportPath === undefined ? undefined : new ShapeReport(reportPath, observer);
  const tally = new Tally(report);

  for (const source of target ? [target.source] : named) {
    console.log(`${source.name} (${source.vendor.title})`);
    const isUp = await tally.printUntilDown(source, source.adapter.check());
    if (target && isUp) await tryWrites(source, target.project, tally);
    console.log();
  }

  const { ok, failed, skipped } = tally.totals;
  console.log(`${ok} worked, ${failed} failed, ${skipped} could not be tried.`);
  if (failed > 0) process.exitCode ??= FAILED;
  if (!report) return;
  report.save();
  console.log(`The report is in ${report.path}. It holds no value, so you may share it.`);
}

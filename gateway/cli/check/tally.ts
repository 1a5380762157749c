import type { CheckResult } from '../../../platform/vendor/adapter.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { printable } from '../printable.js';
import type { ShapeReport } from './report.js';

/**
 * Checking stops after this many outages in a row, since each call to an unresponsive vendor waits
 * out its timeout three times.
 */
const OUTAGES_TO_STOP = 2;

/** Prints and counts the results of a check, and passes them to its report. */
export class Tally {
  readonly totals = { ok: 0, failed: 0, skipped: 0 };

  constructor(private readonly report?: ShapeReport) {}

  print({ vendor }: Source, result: CheckResult): void {
    const { subject, outcome, detail } = result;
    this.totals[outcome]++;
    this.report?.add(vendor.key, result);
    const mark = outcome === 'failed' ? 'FAILED' : outcome;
    console.log(printable(`  ${mark.padEnd(8)}${subject}${detail ? `: ${detail}` : ''}`));
  }

  /** Returns false if it gave up on the vendor. */
  async printUntilDown(source: Source, results: AsyncIterable<CheckResult>): Promise<boolean> {
    let outages = 0;
    for await (const result of results) {
      this.print(source, result);
      if (result.outcome !== 'skipped') outages = result.isOutage ? outages + 1 : 0;
      if (outages < OUTAGES_TO_STOP) continue;
      console.log(`  ${source.vendor.title} seems to be down, so its other routes were not tried.`);
      return false;
    }
    return true;
  }
}

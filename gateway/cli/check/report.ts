// Writes the file of `sitegraph check --report`. Nothing is redacted: the report is built only from
// our own words, HTTP statuses and types, and so takes no message, name or URL.
import { writeFileSync } from 'node:fs';
import { ConfigError, messageOf } from '../../../platform/errors/errors.js';
import { version } from '../../../platform/runtime/version.js';
import type { CheckResult } from '../../../platform/vendor/adapter.js';
import type { VendorObserver } from '../../../platform/vendor/transport.js';
import { Shapes } from './shapes.js';

export class ShapeReport {
  private readonly steps: object[] = [];
  /** These two hold what has happened since the last result. Equal entries are kept once. */
  private readonly calls = new Set<string>();
  private readonly differences = new Map<string, object>();

  constructor(
    readonly path: string,
    observer: VendorObserver,
  ) {
    // A path that cannot be written is found out before the vendor is troubled.
    this.save();
    const shapes = new Shapes();
    observer.onCall = ({ route, status }) => {
      this.calls.add(`${withoutHost(route)}: ${status || 'no answer'}`);
    };
    observer.onMismatch = (mismatch) => {
      const difference = { route: withoutHost(mismatch.route), ...shapes.describe(mismatch) };
      this.differences.set(JSON.stringify(difference), difference);
    };
  }

  /** A step that worked is listed too if it got round a reply that it could not read. */
  add(vendor: string, { subject, outcome }: CheckResult): void {
    const { calls, differences } = this;
    if (outcome === 'failed' || differences.size > 0) {
      const seen = { calls: [...calls], differences: [...differences.values()] };
      this.steps.push({ vendor, step: subject, outcome, ...seen });
    }
    calls.clear();
    differences.clear();
  }

  save(): void {
    const report = { sitegraph: version, steps: this.steps };
    try {
      writeFileSync(this.path, `${JSON.stringify(report, null, 2)}\n`);
    } catch (error) {
      throw new ConfigError(`The report cannot be written: ${messageOf(error)}`);
    }
  }
}

/** A route is a template of ours, or else a host, which may hold an account's name. */
function withoutHost(route: string): string {
  return route.replace(/ (?!\/).*/, ' (a whole URL)');
}

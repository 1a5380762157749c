// `npm run bench:gateway` runs this script. docs/performance.md explains the rows and the flags.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measureCompression } from './compression.js';
import { measureHostile } from './hostile.js';
import { measureIndex } from './large-index.js';
import { measurePeers } from './peers.js';
import { measureSoak } from './soak.js';
import { measureStartUp } from './start-up.js';
import { measureSync } from './sync.js';
import { measureAgainstVendors } from './vendors-directly.js';

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    seconds: { type: 'string', default: '10' },
    assets: { type: 'string', default: '1000000' },
    'sync-assets': { type: 'string', default: '100000' },
    'soak-minutes': { type: 'string', default: '10' },
    'soak-rate': { type: 'string', default: '50' },
    case: { type: 'string', default: '' },
    keep: { type: 'string' },
    verbose: { type: 'boolean', default: false },
  },
});

function numberOf(flag: Exclude<keyof typeof flags, 'verbose'>): number {
  if (Number(flags[flag]) > 0) return Number(flags[flag]);
  throw new RangeError(`--${flag} must be a number above 0, but is "${flags[flag]}".`);
}

const rows: Record<string, (folder: string) => Promise<void>> = {
  start: measureStartUp,
  peers: (folder) => measurePeers(folder, numberOf('seconds')),
  compression: (folder) => measureCompression(folder, numberOf('seconds')),
  vendors: measureAgainstVendors,
  index: (folder) => measureIndex(flags.keep ?? folder, numberOf('assets'), flags.verbose),
  sync: (folder) => measureSync(folder, numberOf('sync-assets')),
  hostile: (folder) =>
    measureHostile(flags.keep ? join(flags.keep, 'hostile') : folder, flags.case),
  soak: (folder) => measureSoak(folder, numberOf('soak-minutes'), numberOf('soak-rate')),
};
const wanted = Object.entries(rows).filter(([name]) => new RegExp(flags.only, 'i').test(name));
if (wanted.length === 0) {
  throw new RangeError(`--only matches none of ${Object.keys(rows).join(', ')}.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'sitegraph-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const [name, measure] of wanted) {
  console.log(`\n${name} (load average ${loadavg()[0].toFixed(1)})`);
  await measure(join(scratch, name));
}

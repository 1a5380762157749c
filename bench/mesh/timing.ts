// Measures the time and memory of whole processes.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';

export interface Cost {
  seconds: number;
  /** The sum of user and system time, over all threads. */
  cpuSeconds: number;
  peakMegabytes: number;
}

/** Runs a whole process under GNU time (Debian's package `time`). */
export function runTimed(command: string[]): Cost {
  const start = performance.now();
  const { status, stderr, error } = spawnSync('/usr/bin/time', ['-f', '%U %S %M', ...command], {
    encoding: 'utf8',
    // If this variable is set, Node parses every certificate before it runs a line of any program.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error?.message ?? stderr}`);
  const [user, system, kilobytes] = stderr.trim().split(/\s+/).slice(-3).map(Number);
  return { seconds, cpuSeconds: user + system, peakMegabytes: kilobytes / 1024 };
}

/** Returns each command's median cost. They take turns, so that other load affects all alike. */
export function compare(commands: string[][], outputs: string[], runs: number): Cost[] {
  const rounds = Array.from({ length: runs }, () => {
    // Replacing a large file makes the file system flush it, which is not a cost of converting.
    for (const output of outputs) rmSync(output, { force: true });
    return commands.map(runTimed);
  });
  return commands.map((_, i) => {
    const median = (key: keyof Cost): number =>
      rounds.map((round) => round[i][key]).sort((a, b) => a - b)[Math.floor(runs / 2)];
    return {
      seconds: median('seconds'),
      cpuSeconds: median('cpuSeconds'),
      peakMegabytes: median('peakMegabytes'),
    };
  });
}

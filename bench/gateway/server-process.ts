import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { builtEntry } from '../../platform/runtime/package-root.js';

/** Linux counts a process's time in hundredths of a second. */
const MS_PER_TICK = 10;

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach((child) => child.kill()));

/** Runs a server in a process of its own, and reads its CPU time and memory from Linux's /proc. */
export class ServerProcess {
  private constructor(
    private readonly child: ChildProcess,
    /** This is the URL of its `/graphql`. */
    readonly url: string,
  ) {}

  /** Resolves once the server has printed its URL. */
  static async start(entry: string, args: string[]): Promise<ServerProcess> {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(SITEGRAPH|APOLLO|HIVE|OTEL)_/.test(name),
    );
    const child = spawn(process.execPath, [builtEntry(entry), ...args], {
      env: {
        ...Object.fromEntries(inherited),
        NODE_ENV: 'production',
        SITEGRAPH_LOG_LEVEL: 'error',
        APOLLO_TELEMETRY_DISABLED: 'true',
      },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    running.add(child.once('exit', () => running.delete(child)));
    for await (const line of createInterface({ input: child.stdout })) {
      const url = /http:\S+\/graphql/.exec(line)?.[0];
      if (url) return new ServerProcess(child, url);
    }
    throw new Error(`${entry} ${args.join(' ')} did not start.`);
  }

  /** Returns the user and system time so far, over all the process's threads. */
  cpuMs(): number {
    const [user, system] = this.read('stat').split(') ')[1].split(' ').slice(11, 13);
    return (Number(user) + Number(system)) * MS_PER_TICK;
  }

  /** Returns the resident memory, in megabytes of 2²⁰ bytes. */
  megabytes(when: 'now' | 'peak' = 'now'): number {
    const pattern = when === 'now' ? /VmRSS:\s+(\d+)/ : /VmHWM:\s+(\d+)/;
    return Number(pattern.exec(this.read('status'))?.[1]) / 1024;
  }

  /** The peak is counted from now on. */
  resetPeak(): void {
    writeFileSync(`/proc/${this.child.pid}/clear_refs`, '5');
  }

  async stop(): Promise<void> {
    if (this.child.kill()) await once(this.child, 'exit');
  }

  private read(file: string): string {
    return readFileSync(`/proc/${this.child.pid}/${file}`, 'utf8');
  }
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { builtEntry } from '../../platform/runtime/package-root.js';
import { adminKey, Client, eventually } from './client.js';

export interface CommandOptions {
  cwd: string;
  env?: Record<string, string | undefined>;
  /** The path of another build's command, to run instead of this one's. */
  entry?: string;
}

/** Starts the built `sitegraph` command in a child process. */
export function startCommand(args: string[], options: CommandOptions) {
  const { cwd, env, entry = builtEntry('gateway/cli/main.js') } = options;
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('SITEGRAPH_'));
  const child = spawn(process.execPath, [entry, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const ended = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  return {
    output,
    ended,
    pid: child.pid!,
    /** Waits for the first URL that the command prints. */
    url: () =>
      eventually(() => {
        if (child.exitCode) throw new Error(`It ended early: ${output.stderr}`);
        return /http:\/\/\S+/.exec(output.stdout)?.[0];
      }),
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}

export function runCommand(args: string[], options: CommandOptions) {
  return startCommand(args, options).ended;
}

/** Starts `sitegraph serve` on a free port, with a client that holds its admin key. */
export async function serve({ env, ...options }: CommandOptions) {
  const command = startCommand(['serve', '--port', '0'], {
    ...options,
    env: { SITEGRAPH_ADMIN_KEY: adminKey, ...env },
  });
  const { origin } = new URL(await command.url());
  return { ...command, client: new Client(() => origin, adminKey) };
}

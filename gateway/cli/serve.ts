import { type Command, InvalidArgumentError, Option } from 'commander';
import { keepHeapSmall } from './heap.js';
import {
  type InstallationFlags,
  installationOf,
  requireCluster,
  withInstallationFlags,
} from './installation.js';

interface ServeFlags extends InstallationFlags {
  host: string;
  port: number;
  worker: boolean;
}

export function registerServe(program: Command): void {
  withInstallationFlags(program.command('serve'))
    .description('serve the graph over the configured sources')
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .addOption(portOption(4000))
    .option('--no-worker', 'in a cluster, leave jobs, syncs and webhooks to "sitegraph worker"')
    .action(serve);

  program
    .command('demo')
    .description('serve the graph over local stand-ins for the vendors, with no key needed')
    .option('--data <dir>', 'where to make its folder (default: the temporary folder)')
    .addOption(portOption(4000))
    .action(demo);

  // `npm start` runs this command.
  program
    .command('start', { hidden: true })
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async (_flags, { args }: Command) => {
      const { hasDefaultConfig } = await import('../config/config-file.js');
      const name = hasDefaultConfig() ? 'serve' : 'demo';
      await program.parseAsync([name, ...args], { from: 'user' });
    });
}

export function portOption(fallback?: number): Option {
  return new Option('--port <number>', 'the port to listen on; 0 takes any that is free')
    .default(fallback)
    .argParser((text) => {
      if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
      throw new InvalidArgumentError('Expected a number from 0 to 65535.');
    });
}

async function serve(flags: ServeFlags): Promise<void> {
  const options = await installationOf(flags, 'info');
  if (!flags.worker) await requireCluster(options, '--no-worker');
  const { Gateway } = await import('../gateway.js');
  const gateway = await Gateway.open({ ...options, isWorker: flags.worker });
  const { keys, log } = gateway.platform;
  const hasKey = options.adminKey !== undefined || (await keys.list()).length > 0;

  const url = await gateway.listen(flags);
  closeOnSignal(() => gateway.close());
  console.log(`Sitegraph is serving ${url}/graphql`);
  if (hasKey) return;
  log.warn(
    'every request needs a key: set SITEGRAPH_ADMIN_KEY, or run "sitegraph key create --name Admin --scopes ADMIN --all-sites"',
  );
}

async function demo(flags: { data?: string; port: number }): Promise<void> {
  keepHeapSmall();
  const { readEnvironment } = await import('../config/environment.js');
  const { startDemo, welcomeTo } = await import('../demo/demo.js');
  const starting = startDemo({ ...flags, ...readEnvironment(process.env, 'warn') });
  closeOnSignal(async () => (await starting).close());
  console.log(welcomeTo((await starting).url));
}

/** The first SIGTERM or SIGINT lets work under way finish. */
export function closeOnSignal(close: () => Promise<void>): void {
  let firstAt: number | undefined;
  const stop = (): void => {
    // Under `npm start`, one Ctrl+C arrives twice: from the terminal, and again from npm.
    if (firstAt !== undefined && Date.now() - firstAt > 1000) process.exit(1);
    if (firstAt !== undefined) return;
    firstAt = Date.now();
    close().then(
      () => process.exit(0),
      (error: unknown) => {
        console.error(error);
        process.exit(1);
      },
    );
  };
  process.on('SIGTERM', stop).on('SIGINT', stop);
}

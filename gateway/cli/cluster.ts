import type { Command } from 'commander';
import {
  type InstallationFlags,
  installationOf,
  requireCluster,
  withInstallationFlags,
} from './installation.js';
import { closeOnSignal, portOption } from './serve.js';

export function registerCluster(program: Command): void {
  withInstallationFlags(program.command('worker'))
    .description("run a cluster's jobs, syncs and webhooks, and serve no graph")
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .addOption(portOption())
    .addHelpText(
      'after',
      '\nWith --port it serves /healthz, /readyz and /metrics; without, nothing.',
    )
    .action(work);

  withInstallationFlags(program.command('migrate'))
    .description("copy one machine's data folder into the configured database and storage")
    .action(migrate);
}

async function work(flags: InstallationFlags & { host: string; port?: number }): Promise<void> {
  const options = await installationOf(flags, 'info');
  await requireCluster(options, '"sitegraph worker"');
  const { Worker } = await import('../worker.js');
  const worker = await Worker.start(options, flags);
  closeOnSignal(() => worker.close());
  console.log(`Sitegraph is running jobs${worker.url ? `, with ${worker.url}/metrics` : ''}`);
}

async function migrate(flags: InstallationFlags): Promise<void> {
  const options = await installationOf(flags, 'warn');
  const urls = await requireCluster(options, '"sitegraph migrate"');
  const { copyInstallation } = await import('../../platform/cluster/copy-installation.js');
  const { config, dataDir, secrets = [], adminKey } = options;
  const settings = { ...config, dataDir, secrets, access: { adminKey } };
  const { rows, files, bytes, warnings } = await copyInstallation(urls, settings);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(`Copied ${rows} rows and ${files} stored files (${bytes} bytes) from ${dataDir}.`);
  console.log('Keep that folder as a backup, but do not serve from it again.');
}

import type { Command } from 'commander';
import {
  type InstallationFlags,
  installationOf,
  requireCluster,
  withInstallationFlags,
} from './installation.js';
import { closeOnSignal } from './serve.js';

export function registerCluster(program: Command): void {
  withInstallationFlags(program.command('worker'))
    .description("run a cluster's jobs, syncs and webhooks, and serve no requests")
    .action(work);

  withInstallationFlags(program.command('migrate'))
    .description("copy one machine's data folder into the configured database and storage")
    .action(migrate);
}

async function work(flags: InstallationFlags): Promise<void> {
  const options = await installationOf(flags, 'info');
  await requireCluster(options, '"sitegraph worker"');
  const { platformOf, startWork } = await import('../gateway.js');
  const { GRACE_MS } = await import('../http/listening.js');
  const { subgraphs } = await import('../subgraphs.js');
  const platform = await platformOf(options);
  closeOnSignal(async () => {
    await platform.drain(GRACE_MS);
    await platform.close();
  });
  console.log('Sitegraph is running jobs');
  await startWork(platform, subgraphs);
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

// Opens an installation (its configuration, environment and data folder) for the commands that need
// one.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Platform } from '../../platform/platform.js';
import type { ClusterUrls } from '../../platform/stores/store-urls.js';
import type { GatewayOptions } from '../gateway.js';
import { keepHeapSmall } from './heap.js';

/** These flags tell a command where to find an installation. */
export interface InstallationFlags {
  config?: string;
  data: string;
}

export function withInstallationFlags(command: Command): Command {
  return command
    .option('--config <file>', 'the configuration file (default: sitegraph.yaml, if there is one)')
    .option('--data <dir>', 'where the index, keys, tokens and files are kept', '.sitegraph');
}

export async function installationOf(
  flags: InstallationFlags,
  logLevel: string,
): Promise<GatewayOptions> {
  keepHeapSmall();
  const { loadConfig } = await import('../config/config-file.js');
  const { readEnvironment } = await import('../config/environment.js');
  const config = loadConfig(flags.config, process.env);
  return { ...readEnvironment(process.env, logLevel), config, dataDir: resolve(flags.data) };
}

/** Throws unless a cluster is configured. `what` names the command or flag that needs one. */
export async function requireCluster(
  { config, secrets = [] }: GatewayOptions,
  what: string,
): Promise<ClusterUrls> {
  const { clusterUrlsOf } = await import('../../platform/stores/store-urls.js');
  const urls = clusterUrlsOf({ ...config, secrets });
  if (urls) return urls;
  const { ConfigError } = await import('../../platform/errors/errors.js');
  throw new ConfigError(
    `${what} is for a cluster: set database, redis and storage in the configuration.`,
  );
}

/** Opens the installation's stores for one piece of work. The server may be running meanwhile. */
export async function withPlatform(
  flags: InstallationFlags,
  work: (platform: Platform) => Promise<void>,
): Promise<void> {
  const options = await installationOf(flags, 'warn');
  const { platformOf } = await import('../gateway.js');
  const platform = await platformOf(options);
  try {
    await work(platform);
  } finally {
    await platform.close();
  }
}

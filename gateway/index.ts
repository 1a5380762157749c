// This is the package's main export. Every name here is public and cannot change, so keep it small.
import { resolve } from 'node:path';
import { fillIn, loadConfig } from './config/config-file.js';
import { parseConfig } from './config/config.js';
import { readEnvironment } from './config/environment.js';
import { Gateway as Server } from './gateway.js';

export interface GatewayOptions {
  /**
   * Gives a configuration file's path, or its contents as an object. The default is sitegraph.yaml,
   * if there is one.
   */
  config?: string | Record<string, unknown>;
  /** Names the folder for the index, keys, tokens and files. The default is `.sitegraph`. */
  dataDir?: string;
  /** Replaces `process.env` as the source of `SITEGRAPH_*` and of the configuration's `${NAME}`. */
  env?: Record<string, string | undefined>;
}

export interface Gateway {
  /**
   * Starts serving, syncing and running jobs, and gives the base URL. Port 0 takes any free port.
   */
  listen(address?: { host?: string; port?: number }): Promise<string>;
  /** After `listen`, resolves when every source has been synced once, successfully or not. */
  synced(): Promise<void>;
  /** Gives work under way ten seconds. A job that needs longer is resumed at the next start. */
  close(): Promise<void>;
}

/**
 * Creates the gateway that `sitegraph serve` runs. It rejects with an error that names any mistake
 * in the configuration.
 */
export async function createGateway(options: GatewayOptions = {}): Promise<Gateway> {
  const { config, dataDir = '.sitegraph', env = process.env } = options;
  const server = await Server.open({
    ...readEnvironment(env, 'info'),
    config:
      typeof config === 'object'
        ? parseConfig(fillIn(config, env, 'config', []), 'config')
        : loadConfig(config, env),
    dataDir: resolve(dataDir),
  });
  return {
    listen: (address) => server.listen(address),
    synced: () => server.synced,
    close: () => server.close(),
  };
}

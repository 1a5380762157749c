import type { Command } from 'commander';
import { type InstallationFlags, installationOf, withInstallationFlags } from './installation.js';
import { closeOnSignal, portOption } from './serve.js';

interface SubgraphFlags extends InstallationFlags {
  host: string;
  port?: number;
}

const PORTS = `
Each subgraph has a port of its own: by default the one in rover.yaml, from 4001 for the catalog.
With several names, --port is that of the first, and the others count up from it.`;

export function registerSubgraph(program: Command): void {
  withInstallationFlags(program.command('subgraph'))
    .description('serve subgraphs over HTTP, for any federation router')
    .argument('<names...>', 'as rover.yaml lists them, such as catalog or geometry')
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .addOption(portOption())
    .addHelpText('after', PORTS)
    .action(async (names: string[], flags: SubgraphFlags) => {
      const { SubgraphServer } = await import('../subgraph-server.js');
      const server = await SubgraphServer.start(names, await installationOf(flags, 'info'), flags);
      closeOnSignal(() => server.close());
      const lines = Object.entries(server.urls).map(([name, url]) => `${name} is serving ${url}`);
      console.log(lines.join('\n'));
    });
}

import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConfigError, messageOf } from '../../platform/errors/errors.js';
import type { Platform } from '../../platform/platform.js';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { parseConfig } from '../config/config.js';
import { Gateway, type GatewayOptions } from '../gateway.js';
import { demoSubgraphOf, NOTICE } from './demo-subgraph.js';
import { inventPast } from './invent-past.js';

export interface DemoOptions extends Pick<GatewayOptions, 'adminKey' | 'log'> {
  /** The demo makes its data folder inside this one. */
  data?: string;
  port: number;
}

export interface Demo {
  url: string;
  sandbox: Sandbox;
  close(): Promise<void>;
}

/** Runs the real gateway and vendor clients against the sandbox, on data that lasts for one run. */
export async function startDemo({
  data = tmpdir(),
  port,
  adminKey,
  log,
}: DemoOptions): Promise<Demo> {
  const dataDir = await newFolderIn(data);
  const sandbox = await startSandbox();
  let gateway: Gateway | undefined;
  const close = async (): Promise<void> => {
    await gateway?.close(1000);
    await sandbox.close();
    await rm(dataDir, { recursive: true, force: true });
  };

  try {
    // Whoever reaches the demo is on this machine already, so its webhooks may be too.
    const webhooks = { allowedNetworks: ['127.0.0.1/32', '::1/128'] };
    const config = parseConfig({ sources: sandbox.sources, webhooks }, 'the demo');
    const extraSubgraphs = [demoSubgraphOf(sandbox)];
    gateway = await Gateway.open({ config, dataDir, adminKey, log, keyless: true, extraSubgraphs });
    const url = await gateway.listen({ host: '127.0.0.1', port });
    await gateway.synced;
    await createSites(gateway.platform, sandbox);
    await inventPast(gateway.platform);
    return { url, sandbox, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function newFolderIn(parent: string): Promise<string> {
  try {
    await mkdir(parent, { recursive: true });
    return await mkdtemp(join(parent, 'sitegraph-demo-'));
  } catch (error) {
    throw new ConfigError(`The demo's folder cannot be made in ${parent}: ${messageOf(error)}`);
  }
}

async function createSites({ reader, sites }: Platform, { buildings }: Sandbox): Promise<void> {
  const all = await reader.projects();
  for (const { name, projects } of buildings) {
    const linked = all.filter(({ externalId }) =>
      projects.some((it) => it.externalId === externalId),
    );
    await sites.create(name, linked);
  }
}

export function welcomeTo(url: string): string {
  const query = '{ projects { nodes { name source { vendor } assets { totalCount } } } }';
  return `
Sitegraph demo. ${NOTICE}

  Console    ${url}/
  Explorer   ${url}/graphql

Try a query:

  curl ${url}/graphql -H 'content-type: application/json' \\
    -d '${JSON.stringify({ query })}'
`;
}

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { adminKey, Client } from '../support/client.js';
import { startCommand } from '../support/command.js';
import { clusterSecret } from './servers.js';

export type Node = ReturnType<typeof startCommand>;

/**
 * Runs commands, each in a folder of its own as if on another machine, and kills those that are
 * still running after the last test.
 */
export function useNodes() {
  const folders: string[] = [];
  const nodes: Node[] = [];
  afterAll(async () => {
    await Promise.all(nodes.map((node) => node.stop('SIGKILL')));
    for (const folder of folders) rmSync(folder, { recursive: true, force: true });
  });

  function newFolder() {
    folders.push(mkdtempSync(join(tmpdir(), 'sitegraph-node-')));
    return folders.at(-1)!;
  }

  function start(args: string[], config: object, env: Record<string, string> = {}) {
    const cwd = newFolder();
    writeFileSync(join(cwd, 'sitegraph.yaml'), JSON.stringify(config));
    const shared = {
      SITEGRAPH_SECRET: clusterSecret,
      SITEGRAPH_ADMIN_KEY: adminKey,
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    nodes.push(startCommand(args, { cwd, env: { ...shared, ...env } }));
    return nodes.at(-1)!;
  }

  async function printed(node: Node, pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(node.output.stdout);
      if (match) return match[0];
      const ended = await Promise.race([node.ended, sleep(50)]);
      if (ended) throw new Error(`It ended early: ${ended.stderr}`);
    }
  }

  return {
    newFolder,
    run: (...args: Parameters<typeof start>) => start(...args).ended,
    async gateway(flags: string[], config: object, env?: Record<string, string>) {
      const node = start(['serve', '--port', '0', ...flags], config, env);
      const { origin } = new URL(await printed(node, /http:\/\/\S+/));
      return Object.assign(new Client(() => origin, adminKey), { node });
    },
    async worker(config: object, flags: string[] = []) {
      const node = start(['worker', ...flags], config);
      await printed(node, /running jobs/);
      return node;
    },
  };
}

// Compares the dashboard query's cost with and without a content coding.
import { deepStrictEqual } from 'node:assert';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { Client, load } from './client.js';
import { DASHBOARD, startDashboard } from './dashboard.js';
import { figure, note, under } from './report.js';

/** Codings take many short turns, so that other load on the machine affects them equally. */
const ROUNDS = 20;
const CALLERS = 4;

const decoders: Record<string, (body: Buffer) => Buffer> = {
  identity: (body) => body,
  gzip: gunzipSync,
  br: brotliDecompressSync,
};

export async function measureCompression(folder: string, seconds: number): Promise<void> {
  const { installation, server, client, close } = await startDashboard(folder);
  const [key, operation] = [await installation.createKey(), { query: DASHBOARD }];
  const expected = await client.data(operation);
  const totals = [];
  for (const [coding, decode] of Object.entries(decoders)) {
    const caller = new Client(server.url, key, { 'accept-encoding': coding });
    const body = await caller.send(operation);
    deepStrictEqual((JSON.parse(decode(body).toString()) as { data: unknown }).data, expected);
    const clients = Array.from({ length: CALLERS }, () => caller);
    await load(clients, operation, seconds / 3);
    totals.push({ coding, clients, bytes: body.length, cpuMs: 0, count: 0 });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const total of totals) {
      const before = server.cpuMs();
      total.count += (await load(total.clients, operation, seconds / ROUNDS)).length;
      total.cpuMs += server.cpuMs() - before;
    }
  }
  await close();

  const [plain, gzip] = totals.map(({ coding, bytes, cpuMs, count }) => {
    note(`Dashboard, ${coding}: ${figure(bytes)} bytes, ${figure(cpuMs / count)} ms of CPU each`);
    return cpuMs / count;
  });
  under('CPU with gzip, against none', gzip / plain, 1.1, 'times');
}

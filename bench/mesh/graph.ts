// Times conversions as a caller sees them, over HTTP, with `sitegraph demo` in its own process.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile, timed } from '../statistics.js';

const LIST = '{ assets(first: 25) { nodes { id name kind currentFile { name size } } } }';
const UPLOAD = `mutation ($input: CreateUploadInput!) { createUpload(input: $input) { uploadUrl file { id } } }`;
const CONVERT = `mutation ($fileId: ID!) { convertMesh(input: { fileId: $fileId, format: GLB, waitSeconds: 60 }) {
  job { mesh { triangleCount } file { downloadUrl } } } }`;

const WARM_UP_CONVERSIONS = 5;
const TIMED_CONVERSIONS = 21;
const WARM_UP_LISTS = 1000;
const IDLE_LISTS = 500;
const PAUSE_MS = 2;

interface Answers {
  createUpload: { uploadUrl: string; file: { id: string } };
  convertMesh: { job: { mesh: { triangleCount: number } | null } };
}

export class DemoServer {
  private uploads = 0;

  private constructor(
    private readonly child: ChildProcess,
    private readonly url: string,
  ) {}

  static async start(folder: string): Promise<DemoServer> {
    const main = join(import.meta.dirname, '../../gateway/cli/main.js');
    const child = spawn(process.execPath, [main, 'demo', '--port', '0', '--data', folder], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    for await (const line of createInterface({ input: child.stdout })) {
      const url = /http:\S+\/graphql/.exec(line)?.[0];
      if (url) return new DemoServer(child, url);
    }
    throw new Error('The demo did not start.');
  }

  async stop(): Promise<void> {
    if (this.child.kill()) await once(this.child, 'exit');
  }

  /** Returns the median milliseconds from sending `convertMesh` to having the finished job. */
  async timeWarmConversion(obj: Uint8Array, triangles: number): Promise<number> {
    const times: number[] = [];
    for (let i = 0; i < WARM_UP_CONVERSIONS + TIMED_CONVERSIONS; i++) {
      const fileId = await this.uploadAnew(obj);
      times.push(await timed(() => this.convert(fileId, triangles)));
    }
    return percentile(times.slice(WARM_UP_CONVERSIONS), 0.5);
  }

  /** Returns a list query's p99 in milliseconds, with and without a conversion, measured in turns. */
  async timeListsDuringConversion(
    obj: Uint8Array,
    triangles: number,
    runs: number,
  ): Promise<{ idle: number; busy: number }> {
    const [idle, busy]: number[][] = [[], []];
    const list = async (times: number[]): Promise<void> => {
      times.push(await timed(() => this.ask(LIST)));
      await sleep(PAUSE_MS);
    };
    for (let i = 0; i < WARM_UP_LISTS; i++) await this.ask(LIST);
    for (let run = 0; run < runs; run++) {
      const fileId = await this.uploadAnew(obj);
      let isDone = false;
      const conversion = this.convert(fileId, triangles).finally(() => (isDone = true));
      const listing = async (): Promise<void> => {
        while (!isDone) await list(busy);
      };
      await Promise.all([conversion, listing()]);
      for (let i = 0; i < IDLE_LISTS; i++) await list(idle);
    }
    return { idle: percentile(idle, 0.99), busy: percentile(busy, 0.99) };
  }

  /** Appends a different comment to each upload, so that the conversion cache answers none. */
  private uploadAnew(obj: Uint8Array): Promise<string> {
    return this.upload(Buffer.concat([obj, Buffer.from(`# ${this.uploads++}\n`)]), 'terrain.obj');
  }

  async upload(body: Buffer<ArrayBuffer>, name: string): Promise<string> {
    const { createUpload } = await this.ask(UPLOAD, {
      input: { name, size: body.length },
    });
    const response = await fetch(createUpload.uploadUrl, { method: 'PUT', body });
    if (!response.ok) throw new Error(`The upload failed: ${await response.text()}`);
    return createUpload.file.id;
  }

  private async convert(fileId: string, triangles: number): Promise<void> {
    const made = (await this.ask(CONVERT, { fileId })).convertMesh.job.mesh?.triangleCount;
    if (made !== triangles) throw new Error(`The result has ${made} triangles, not ${triangles}.`);
  }

  async ask<Data = Answers>(query: string, variables?: object): Promise<Data> {
    const response = await fetch(this.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = (await response.json()) as { data: Data; errors?: unknown };
    if (errors) throw new Error(`The operation failed: ${JSON.stringify(errors)}`);
    return data;
  }
}

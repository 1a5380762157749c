// A GraphQL client for tests. It does not load the gateway, so it also suits a child process.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageRoot } from '../../platform/runtime/package-root.js';

export const adminKey = 'the-admin-key-of-the-tests';

const schema = readFileSync(join(packageRoot, 'schema/public.graphql'), 'utf8');
const inputTypeOf = (mutation: string) =>
  new RegExp(String.raw`^  ${mutation}\([^]*?input: (\w+!)`, 'm').exec(schema)![1];

export interface Answer {
  data?: any;
  errors?: { message: string; path?: (string | number)[]; extensions: any }[];
}

/** Calls a gateway's public endpoint with one API key. */
export class Client {
  constructor(
    private readonly baseUrl: () => string,
    readonly key: string | null,
  ) {}

  get url() {
    return this.baseUrl();
  }

  post(query: string, variables?: object, headers?: Record<string, string>) {
    return fetch(`${this.url}/graphql`, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(this.key && { authorization: `Bearer ${this.key}` }),
        ...headers,
      },
      body: JSON.stringify({ query, variables }),
    });
  }

  /** Runs an operation, and returns its data and errors. */
  async query(query: string, variables?: object): Promise<Answer> {
    const { extensions, ...answer } = JSON.parse(await (await this.post(query, variables)).text());
    return answer;
  }

  /** Runs an operation, and returns its data. Throws if there is any error. */
  async data(query: string, variables?: object) {
    const { data, errors } = await this.query(query, variables);
    if (errors) throw new Error(`The operation failed: ${JSON.stringify(errors, null, 2)}`);
    return data;
  }

  /** Runs `name(input: …)` and returns its payload, with `userErrors` beside `selection`. */
  async mutate(name: string, input: object, selection = '') {
    const mutation = `mutation ($input: ${inputTypeOf(name)}) {
      ${name}(input: $input) { ${selection} userErrors { code message field } } }`;
    return (await this.data(mutation, { input }))[name];
  }

  /** Uploads bytes as a user would, and returns the file's id. */
  async upload(name: string, content: Uint8Array | string): Promise<string> {
    const body = Buffer.from(content);
    const input = { name, size: body.length };
    const { file, uploadUrl } = await this.mutate('createUpload', input, 'file { id } uploadUrl');
    const response = await fetch(uploadUrl, { method: 'PUT', body });
    if (!response.ok) throw new Error(`The upload failed: ${await response.text()}`);
    return file.id;
  }

  async download(fileId: string): Promise<Buffer> {
    const { file } = await this.data('query ($id: ID!) { file(id: $id) { downloadUrl } }', {
      id: fileId,
    });
    const response = await fetch(file.downloadUrl);
    if (!response.ok) throw new Error(`The download failed: ${await response.text()}`);
    return Buffer.from(await response.arrayBuffer());
  }

  /** Syncs a source now, and returns the job. */
  async sync(source: string) {
    const selection = 'job { status error { code message } warnings { code message } }';
    return (await this.mutate('syncSource', { source, waitSeconds: 60 }, selection)).job;
  }

  /** Returns a client of the same gateway with another key, or with none. */
  as(key: string | null) {
    return new Client(this.baseUrl, key);
  }

  /** Returns a client with a new key, which sees every site unless `siteIds` is given. */
  async withNewKey(scopes: string[], siteIds?: string[]) {
    const input = { name: 'Test key', scopes, ...(siteIds ? { siteIds } : { allSites: true }) };
    const { secret, apiKey } = await this.mutate('createApiKey', input, 'secret apiKey { id }');
    return Object.assign(this.as(secret), { id: apiKey.id as string });
  }
}

/** Polls `look` until it returns something truthy, and returns that. */
export async function eventually<T>(look: () => Promise<T> | T): Promise<NonNullable<T>> {
  const start = Date.now();
  // Polling takes processor time from the awaited work, so a long wait polls less often.
  const pause = () => sleep(Math.min(25 + (Date.now() - start) / 10, 250));
  for (; Date.now() < start + 90_000; await pause()) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Still not true after 90 s: ${look}`);
}

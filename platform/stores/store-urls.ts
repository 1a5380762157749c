// Says where the stores are: paths in the data folder for one machine, and URLs for a cluster.
import { join } from 'node:path';
import { z } from 'zod';
import { ConfigError } from '../errors/errors.js';

/** Returns where one machine keeps what a cluster keeps in its stores. */
export function localPaths(dataDir: string): { database: string; files: string } {
  return { database: join(dataDir, 'sitegraph.db'), files: join(dataDir, 'files') };
}

/** No message quotes the URL, which may hold a password. */
function storeUrl(scheme: RegExp, example: string, parameters?: string[]): z.ZodType<URL, string> {
  return z.string().transform((text, context) => {
    const url = parse(text);
    if (!url?.hostname || url.hash || !scheme.test(url.protocol)) {
      const message = `expected a URL such as ${example}, with any of / ? # % in its password percent-encoded`;
      context.addIssue({ code: 'custom', message });
      return z.NEVER;
    }
    if (parameters && [...url.searchParams.keys()].some((name) => !parameters.includes(name))) {
      const message = `expected no parameter but ${parameters.join(' and ')}`;
      context.addIssue({ code: 'custom', message });
    }
    return url;
  });
}

function parse(text: string): URL | undefined {
  try {
    const url = new URL(text);
    decodeURIComponent(url.username + url.password + url.pathname);
    return url;
  } catch {
    return undefined;
  }
}

export const databaseUrl = storeUrl(/^postgres(ql)?:$/, 'postgres://user:password@host/name');

export const redisUrl = storeUrl(/^rediss?:$/, 'redis://host:6379', ['prefix']).refine(
  ({ pathname }) => /^\/?\d*$/.test(pathname),
  'expected no path but the number of a database',
);

export const storageUrl = storeUrl(/^s3:$/, 's3://key:secret@bucket/folder', ['endpoint', 'region'])
  .refine(
    ({ port }) => port === '',
    'expected a bucket after s3://, and the server as ?endpoint=http://host:port',
  )
  .refine(
    ({ searchParams }) => /^https?:\/\/./.test(searchParams.get('endpoint') ?? 'https://aws'),
    'expected an http or https URL as the endpoint',
  )
  .refine(
    ({ username, password }) => !username === !password,
    'expected both a key and a secret, or neither',
  );

const dangers = {
  database:
    'each node would have an index, keys and jobs of its own, and spend the same refresh tokens',
  redis: "each node would count rate limits alone, and serve cached replies after another's writes",
  storage: "a file would be on one node's disk, where the others cannot read it",
};

export type ClusterUrls = Record<keyof typeof dangers, URL>;

/** Returns undefined for one machine, and throws if a cluster is only partly configured. */
export function clusterUrlsOf(
  settings: Partial<ClusterUrls> & { secrets: readonly string[] },
): ClusterUrls | undefined {
  const { database, redis, storage, secrets } = settings;
  if (!database && !redis && !storage) return undefined;
  if (!database || !redis || !storage) {
    const reasons = Object.entries(dangers)
      .filter(([key]) => !settings[key as keyof ClusterUrls])
      .map(([key, danger]) => `Without ${key}, ${danger}.`);
    throw new ConfigError(`Set all of database, redis and storage, or none. ${reasons.join(' ')}`);
  }
  if (secrets.length === 0) {
    throw new ConfigError(
      "A cluster needs SITEGRAPH_SECRET, the same on every node. Without it, each would make up its own, and could not read the others' tokens or signed URLs.",
    );
  }
  return { database, redis, storage };
}

import type { Command } from 'commander';
import type { ApiKeyRecord, KeyWithSecret } from '../../platform/access/api-keys.js';
import type { AuditLog } from '../../platform/audit/audit-log.js';
import type { Platform } from '../../platform/platform.js';
import { type InstallationFlags, withInstallationFlags, withPlatform } from './installation.js';
import { table } from './table.js';

interface CreateFlags extends InstallationFlags {
  name: string;
  scopes: string[];
  site?: string[];
  allSites?: boolean;
  expires?: string;
  json?: boolean;
}

interface RotateFlags extends InstallationFlags {
  grace: string;
  json?: boolean;
}

export function registerKey(program: Command): void {
  const key = program.command('key').description('manage API keys, also while the server runs');

  withInstallationFlags(key.command('create'))
    .description('make a key, and print its secret this once')
    .requiredOption('--name <name>', 'who or what it is for')
    .requiredOption(
      '--scopes <scopes...>',
      'READ, CONVERT, WRITE, ISSUES_READ, ISSUES_WRITE, WEBHOOKS, VENDOR_READ, VENDOR_WRITE or ADMIN',
    )
    .option('--site <sites...>', 'limit it to these sites, by name or id')
    .option('--all-sites', 'let it see everything')
    .option('--expires <when>', 'a time such as 2030-01-31T00:00:00Z, or a span such as 90d')
    .option('--operation-hashes <sha256...>', 'let it run only the operations with these hashes')
    .option('--json', 'print the key and its secret as JSON')
    .action((flags: CreateFlags) => withPlatform(flags, (platform) => create(platform, flags)));

  withInstallationFlags(key.command('list'))
    .description('list the keys, without their secrets')
    .option('--json', 'print them as JSON')
    .action((flags: InstallationFlags & { json?: boolean }) =>
      withPlatform(flags, async ({ keys }) => {
        const all = await keys.list();
        const header = ['ID', 'NAME', 'SCOPES', 'SITES', 'STATE'];
        console.log(flags.json ? JSON.stringify(all, null, 2) : table([header, ...all.map(rowOf)]));
      }),
    );

  withInstallationFlags(key.command('rotate'))
    .description('give a key a new secret, and print it this once')
    .argument('<id>', 'as "sitegraph key list" shows it')
    .option('--grace <span>', 'how long the old secret goes on working, from 0 to 7d', '1h')
    .option('--json', 'print the key and its secret as JSON')
    .action((id: string, flags: RotateFlags) =>
      withPlatform(flags, (platform) => rotate(platform, id, flags)),
    );

  withInstallationFlags(key.command('revoke'))
    .description('end a key at once')
    .argument('<id>', 'as "sitegraph key list" shows it')
    .action((id: string, flags: InstallationFlags) =>
      withPlatform(flags, async (platform) => {
        const { name } = await platform.keys.revoke(id);
        await record(platform.audit, 'revokeApiKey', { id });
        console.log(`Revoked ${id} (${name}).`);
      }),
    );
}

async function create(platform: Platform, flags: CreateFlags): Promise<void> {
  const { ConfigError } = await import('../../platform/errors/errors.js');
  const { duration } = await import('../../platform/values/schemas.js');
  const { isoTime, parseTime } = await import('../../platform/values/times.js');
  if (Boolean(flags.site) === Boolean(flags.allSites)) {
    throw new ConfigError('Give exactly one of --site and --all-sites.');
  }
  const sites = await platform.sites.list({});
  const siteIds = flags.site?.map((given) => {
    const matches = sites.filter(({ id, name }) => id === given || name === given);
    if (matches.length === 1) return matches[0].id;
    throw new ConfigError(
      `--site: expected one site called "${given}", but found ${matches.length}.`,
    );
  });

  const span = duration.safeParse(flags.expires).data;
  const expiresAt = span ? isoTime(Date.now() + span) : flags.expires && parseTime(flags.expires);
  if (flags.expires !== undefined && !expiresAt) {
    throw new ConfigError(
      '--expires: expected a time such as 2030-01-31T00:00:00Z, or a span such as 90d.',
    );
  }
  const scopes = flags.scopes.flatMap((list) => list.toUpperCase().split(',')).filter(Boolean);
  const { apiKey, secret } = await platform.keys.create({ ...flags, scopes, siteIds, expiresAt });
  await record(platform.audit, 'createApiKey', { name: flags.name, scopes, siteIds }, { apiKey });

  printSecret({ apiKey, secret }, `Made ${apiKey.id}. Its secret`, flags);
}

async function rotate(platform: Platform, id: string, flags: RotateFlags): Promise<void> {
  const { MAX_GRACE_SECONDS } = await import('../../platform/access/api-keys.js');
  const { ConfigError } = await import('../../platform/errors/errors.js');
  const { duration } = await import('../../platform/values/schemas.js');
  const span = /^0+[smhd]?$/.test(flags.grace) ? 0 : duration.safeParse(flags.grace).data;
  if (span === undefined || span > MAX_GRACE_SECONDS * 1000) {
    throw new ConfigError('--grace: expected 0, or a span such as 30m or 12h, of at most 7d.');
  }
  const rotated = await platform.keys.rotate(id, { graceSeconds: Math.ceil(span / 1000) });
  const { apiKey } = rotated;
  await record(platform.audit, 'rotateApiKey', { id }, { apiKey });

  const ending = span === 0 ? 'has stopped working' : `works until ${apiKey.graceEndsAt}`;
  printSecret(rotated, `Rotated ${id}. Its old secret ${ending}, and the new one`, flags);
}

/** The secret alone goes to standard output, so that a script can take it. */
function printSecret(
  { apiKey, secret }: KeyWithSecret,
  subject: string,
  flags: { json?: boolean },
): void {
  if (flags.json) return console.log(JSON.stringify({ ...apiKey, secret }, null, 2));
  console.error(`${subject} is shown only this once:`);
  console.log(secret);
}

async function record(
  audit: AuditLog,
  operation: string,
  input: object,
  result?: object,
): Promise<void> {
  const { AuditOutcome } = await import('../../platform/audit/outcomes.js');
  const caller = { id: 'system', name: 'sitegraph key' };
  await audit.record({
    caller,
    operation,
    input,
    result,
    outcome: AuditOutcome.SUCCEEDED,
  });
}

function rowOf(key: ApiKeyRecord): string[] {
  const { id, name, scopes, siteIds, expiresAt, revokedAt, graceEndsAt } = key;
  const hasExpired = expiresAt !== null && Date.parse(expiresAt) <= Date.now();
  const expiry = expiresAt ? `${hasExpired ? 'expired' : 'expires'} ${expiresAt}` : 'active';
  const isInGrace = graceEndsAt !== null && Date.parse(graceEndsAt) > Date.now();
  const state = isInGrace ? `${expiry}, old secret until ${graceEndsAt}` : expiry;
  return [id, name, scopes.join(','), siteIds?.join(',') ?? 'all', revokedAt ? 'revoked' : state];
}

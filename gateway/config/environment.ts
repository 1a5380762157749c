import { destination, type DestinationStream, levels, pino } from 'pino';
import { isGuessable, LENGTH_ADVICE } from '../../platform/access/secrets.js';
import { ConfigError } from '../../platform/errors/errors.js';
import type { GatewayOptions } from '../gateway.js';

export type Environment = Record<string, string | undefined>;

/**
 * Reads the settings that are secret, or differ between runs, and so stay out of the configuration
 * file.
 */
export function readEnvironment(
  environment: Environment,
  defaultLevel: string,
): Pick<GatewayOptions, 'adminKey' | 'secrets' | 'log'> {
  const read = (name: string): string | undefined => environment[name]?.trim() || undefined;

  const level = read('SITEGRAPH_LOG_LEVEL')?.toLowerCase() ?? defaultLevel;
  const known = [...Object.keys(levels.values), 'silent'];
  if (!known.includes(level)) {
    throw new ConfigError(`SITEGRAPH_LOG_LEVEL: expected one of ${known.join(', ')}`);
  }
  const adminKey = read('SITEGRAPH_ADMIN_KEY');
  if (adminKey && !/^[!-~]+$/.test(adminKey)) {
    throw new ConfigError('SITEGRAPH_ADMIN_KEY: expected ASCII with no spaces, to fit in a header');
  }
  if (adminKey && isGuessable(adminKey)) {
    throw new ConfigError(`SITEGRAPH_ADMIN_KEY is too short: expected ${LENGTH_ADVICE}.`);
  }
  const [secret, previous] = [read('SITEGRAPH_SECRET'), read('SITEGRAPH_PREVIOUS_SECRET')];
  if (previous && !secret) {
    throw new ConfigError('SITEGRAPH_PREVIOUS_SECRET is set, so SITEGRAPH_SECRET must be too');
  }
  const log = pino({ level }, standardError());
  return { adminKey, secrets: [secret ?? [], previous ?? []].flat(), log };
}

/**
 * Logs to standard error, leaving standard output for a command's results. If a line cannot be
 * written, as on a full disk, the stream is replaced so that it does not buffer lines without
 * limit.
 */
function standardError(): DestinationStream {
  const open = (): DestinationStream =>
    destination({ dest: 2, sync: true }).once('error', () => (stream = open()));
  let stream = open();
  return { write: (line) => stream.write(line) };
}

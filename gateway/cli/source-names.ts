import { ConfigError } from '../../platform/errors/errors.js';
import type { Source, Sources } from '../../platform/vendor/sources.js';

/** Returns the sources that a command's arguments name, or all sources if they name none. */
export function sourcesNamed(sources: Sources, names: string[]): readonly Source[] {
  if (sources.all.length === 0) {
    throw new ConfigError('No source is configured. "sitegraph init" writes a file to fill in.');
  }
  const unknown = names.find((name) => !sources.has(name));
  if (unknown === undefined)
    return names.length > 0 ? names.map((name) => sources.get(name)) : sources.all;
  const known = sources.all.map(({ name }) => name).join(', ');
  throw new ConfigError(`There is no source named "${unknown}". The sources are: ${known}.`);
}

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ConfigError } from '../../platform/errors/errors.js';
import { type Config, parseConfig } from './config.js';
import type { Environment } from './environment.js';
import { readYaml } from './read-yaml.js';

const DEFAULT_CONFIG_FILE = 'sitegraph.yaml';

/** Reads the file named, or else sitegraph.yaml if there is one. */
export function loadConfig(file: string | undefined, environment: Environment): Config {
  const path = file ?? DEFAULT_CONFIG_FILE;
  if (file === undefined && !hasDefaultConfig()) return parseConfig({}, path);
  const config = parseConfig(fillIn(readYaml(path), environment, path, []), path);
  for (const subgraph of Object.values(config.subgraphs)) {
    subgraph.schema &&= resolve(dirname(path), subgraph.schema);
  }
  return config;
}

/**
 * Tells whether sitegraph.yaml exists. It throws for a misnamed file such as sitegraph.yml, since
 * the gateway would otherwise start with no source and not say why.
 */
export function hasDefaultConfig(): boolean {
  if (existsSync(DEFAULT_CONFIG_FILE)) return true;
  const misnamed = ['sitegraph.yml', `${DEFAULT_CONFIG_FILE}.txt`].find(existsSync);
  if (misnamed) throw new ConfigError(`Rename ${misnamed} to ${DEFAULT_CONFIG_FILE}.`);
  return false;
}

/** Replaces each `${NAME}` from the environment, and drops the keys that have no value. */
export function fillIn(
  value: unknown,
  environment: Environment,
  file: string,
  path: string[],
): unknown {
  if (typeof value === 'string') {
    return value.replace(/\$(\$?)\{([^{}]*)\}/g, (whole, escape: string, name: string) => {
      // A variable that was read from a file may have kept the file's line end.
      const setting = escape ? whole.slice(1) : environment[name]?.replace(/[\r\n]+$/, '');
      if (setting) return setting;
      const problem = /^\w+$/.test(name)
        ? `the environment variable ${name} is not set`
        : "expected only a variable's name within ${ }";
      throw new ConfigError(`${file}: ${path.join('.')}: ${problem}`);
    });
  }
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value)
    .filter(([, inner]) => inner !== null)
    .map(([key, inner]) => [key, fillIn(inner, environment, file, [...path, key])] as const);
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

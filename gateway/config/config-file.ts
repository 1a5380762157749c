import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseDocument, Scalar, visit } from 'yaml';
import { decodeText, toTextBytes } from '../../mesh/io/text.js';
import { messageOf, SetupError } from '../../platform/errors.js';
import { type Config, parseConfig } from './config.js';
import type { Environment } from './environment.js';

export const DEFAULT_CONFIG_FILE = 'sitegraph.yaml';

/** Reads the file named, or else sitegraph.yaml if there is one. */
export function loadConfig(file: string | undefined, environment: Environment): Config {
  const path = file ?? DEFAULT_CONFIG_FILE;
  if (file === undefined && !existsSync(path)) return parseConfig({}, path);
  const config = parseConfig(fillIn(readYaml(path), environment, path, []), path);
  for (const subgraph of Object.values(config.subgraphs)) {
    subgraph.schema &&= resolve(dirname(path), subgraph.schema);
  }
  return config;
}

function readYaml(path: string): unknown {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new SetupError(`${path} cannot be read: ${messageOf(error)}`);
  }
  const text = decodeText(toTextBytes(bytes)).replace(/\r\n?/g, '\n');
  // Every value is read as text, so that a secret such as 0123 or 1e5 stays as it was typed.
  const document = parseDocument(text, { schema: 'failsafe', merge: true });
  const [error] = document.errors;
  if (error) {
    // Only the first line: the rest quotes the file, secrets and all.
    const fault = error.message.split('\n')[0].replace(/:$/, '');
    const hint = text.includes('\u00a0')
      ? '. The file has a no-break space, which YAML takes for a letter'
      : '';
    throw new SetupError(`${path}: ${fault}${hint}`);
  }

  visit(document, {
    Scalar(role, node) {
      const isBlank = node.type === Scalar.PLAIN && /^(|~|null)$/i.test(String(node.value));
      if (role !== 'key' && isBlank) node.value = null;
    },
  });
  return document.toJS();
}

/** Replaces each `${NAME}` from the environment, and drops the keys that have no value. */
export function fillIn(
  value: unknown,
  environment: Environment,
  file: string,
  path: string[],
): unknown {
  if (typeof value === 'string') {
    return value.replace(/\$(\$?)\{(\w+)\}/g, (whole, escape: string, name: string) => {
      const setting = escape ? whole.slice(1) : environment[name];
      if (setting) return setting;
      throw new SetupError(
        `${file}: ${path.join('.')}: the environment variable ${name} is not set`,
      );
    });
  }
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value)
    .filter(([, inner]) => inner !== null)
    .map(([key, inner]) => [key, fillIn(inner, environment, file, [...path, key])] as const);
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

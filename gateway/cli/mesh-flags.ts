// Exposes the mesh engine's options as flags: `sourceUpAxis: Z` becomes `--source-up-axis z`.
import type { Command } from 'commander';
import { MeshError } from '../../mesh/errors.js';
import type { MeshFormat } from '../../mesh/files.js';
import {
  type MeshOptions,
  type OptionDescription,
  optionList,
  optionsFor,
} from '../../mesh/options.js';

const placeholders = { boolean: '', integer: ' <n>', number: ' <number>', numbers: ' <x,y,z>' };

export function addMeshFlags(command: Command): void {
  command.optionsGroup('Changes to the model, in the order in which they are made:');
  for (const { name, description, type } of optionList) {
    if (typeof type === 'string') command.option(flagOf(name) + placeholders[type], description);
    else {
      const values = Object.keys(type.values).join(', ').toLowerCase();
      command.option(`${flagOf(name)} <choice>`, `${description} One of: ${values}.`);
    }
  }
}

/**
 * Turns flags into mesh options. The error names each flag that is invalid or does not suit the
 * format.
 */
export function optionsOf(flags: Record<string, unknown>, format: MeshFormat): MeshOptions {
  const given = optionList
    .filter(({ name }) => flags[name] !== undefined)
    .map(({ name, type }) => [name, valueOf(String(flags[name]), type)]);
  const result = optionsFor(format).safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${flagOf(String(path[0]))}: ${message}.`,
  );
  throw new MeshError('INVALID_OPTION', [...new Set(problems)].join(' '));
}

function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function valueOf(text: string, type: OptionDescription['type']): unknown {
  const toNumber = (part: string): number => (part.trim() === '' ? NaN : Number(part));
  if (type === 'boolean') return true;
  if (type === 'numbers') return text.split(',').map(toNumber);
  return typeof type === 'string' ? toNumber(text) : text.toUpperCase();
}

import JSON5 from 'json5';
import { readText } from '../../../mesh/files.js';
import { messageOf } from '../../../platform/errors/errors.js';
import { Layer } from './layer.js';
import { extrasModel } from './model.js';

export const MAX_EXTRAS_BYTES = 2 ** 20;

/**
 * Reads an extras file in any Unicode encoding or Windows-1252, and allows comments and trailing
 * commas.
 */
export function readExtrasFile(name: string, bytes: Uint8Array): Layer {
  if (bytes.length > MAX_EXTRAS_BYTES) return unreadable(name, 'It is larger than 1 MiB');
  // Old Windows programs end a file with Ctrl-Z, and interrupted ones pad it with zeros.
  let text = readText(bytes);
  while (text.endsWith('\0') || text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.trim() === '') return unreadable(name, 'It is empty');
  try {
    return new Layer(JSON5.parse(text), name);
  } catch (error) {
    if (messageOf(error).startsWith('JSON5: '))
      return unreadable(name, describeSyntaxError(messageOf(error)));
    throw error;
  }
}

/** Tells whether a file that merely has the model's name is some other program's JSON. */
export function isForeign({ extras, problems }: Layer): boolean {
  const isRead = problems.length > 0 && problems.every(({ code }) => code !== 'INVALID_JSON');
  const namesSection = problems.some(({ path }) => Object.hasOwn(extrasModel.shape, path[0] ?? ''));
  return isRead && !namesSection && Object.keys(extras).length === 0;
}

function describeSyntaxError(message: string): string {
  const problem = message
    .slice('JSON5: '.length)
    .replace(/at (\d+):(\d+)$/, 'at line $1, column $2');
  const hint = /[“”„‘’]/.test(problem) ? '. Use straight quotation marks' : '';
  return `It is not JSON: ${problem}${hint}`;
}

function unreadable(name: string, sentence: string): Layer {
  const layer = new Layer({}, name);
  layer.problem('INVALID_JSON', [], sentence);
  return layer;
}

// How names and values are spelt in a USDA layer.
import type { UniqueNames } from '../../io/files.js';

/** Older readers allow only ASCII letters, digits and underscores, and no digit at the start. */
export function toIdentifier(name: string, fallback: string): string {
  const plain = name.normalize('NFD').replace(/\p{M}/gu, '').replace(/\W+/g, '_').slice(0, 60);
  return /[^_]/.test(plain) ? plain.replace(/^\d/, '_$&') : fallback;
}

function toText(text: string): string {
  const escape = (char: string): string => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`;
  // A NUL would end the text for a reader in C++.
  return `"${text.replaceAll('\0', ' ').replace(/["\\]|[^ -~\x80-\uffff]/g, escape)}"`;
}

export function toTuple(values: readonly number[]): string {
  return `(${values.join(', ')})`;
}

/**
 * Returns the text that opens a prim, and the identifier that it has among its `siblings`. A name
 * that had to be changed is kept as the prim's `displayName`.
 */
export function openPrim(
  type: 'Xform' | 'Mesh' | 'Material',
  name: string,
  siblings: UniqueNames,
  metadata: string[] = [],
): { id: string; text: string } {
  const id = siblings.claim(toIdentifier(name, type));
  const all = name && name !== id ? [...metadata, `displayName = ${toText(name)}`] : metadata;
  return { id, text: `def ${type} "${id}"${all.length ? ` (\n${all.join('\n')}\n)` : ''}\n{\n` };
}

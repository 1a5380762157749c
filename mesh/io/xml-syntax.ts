// The bytes that have a meaning in XML markup.
export const BANG = 33;
export const QUOTE = 34;
export const AMPERSAND = 38;
export const APOSTROPHE = 39;
export const SLASH = 47;
export const ZERO = 48;
export const COLON = 58;
export const OPEN = 60;
export const EQUALS = 61;
export const CLOSE = 62;
export const QUESTION = 63;

/** Holds 1 for each byte that may be part of a name. */
export const NAME_BYTES = new Uint8Array(256).fill(1, 33);
for (const byte of Buffer.from('"&\'/<=>')) NAME_BYTES[byte] = 0;

export function startsWith(bytes: Uint8Array, at: number, word: Uint8Array): boolean {
  for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word[i]) return false;
  return true;
}

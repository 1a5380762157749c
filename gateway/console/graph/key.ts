const ITEM = 'sitegraph:key';

/**
 * Returns the key that the console and the explorer share. It lasts as long as the browser's tab.
 */
export function storedKey(): string {
  return sessionStorage.getItem(ITEM) ?? '';
}

export function storeKey(key: string): void {
  sessionStorage.setItem(ITEM, key);
}

/**
 * Strips what people paste along with a key: spaces around it, and the word "Bearer". It throws if
 * the rest could not go in a header, since every request would then fail before it was sent.
 */
export function cleanKey(pasted: string): string {
  const key = pasted.trim().replace(/^Bearer\s+/i, '');
  if (/[^!-~]/.test(key)) throw new Error('A key is one word of plain letters, digits and signs.');
  return key;
}

/**
 * Returns the credentials for a request's headers, or for the parameters of a WebSocket, which
 * cannot have headers.
 */
export function credentialsOf(key: string): Record<string, string> {
  return key ? { authorization: `Bearer ${key}` } : {};
}

/**
 * Like every URL here, this is relative to the page, so that a proxy may serve the gateway under a
 * path.
 */
export const graphUrl = new URL('graphql', location.href).href;
export const socketUrl = graphUrl.replace(/^http/, 'ws');

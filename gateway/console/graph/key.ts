const ITEM = 'sitegraph:key';

/** The key that the console and the explorer share. It lasts as long as the browser's tab. */
export function storedKey(): string {
  return sessionStorage.getItem(ITEM) ?? '';
}

export function storeKey(key: string): void {
  sessionStorage.setItem(ITEM, key);
}

/** A key as people paste it: with spaces around it, or with the header's own word. */
export function cleanKey(pasted: string): string {
  return pasted.trim().replace(/^Bearer\s+/i, '');
}

/** For the headers of a request, and for the parameters of a WebSocket, which can have no headers. */
export function credentialsOf(key: string): Record<string, string> {
  return key ? { authorization: `Bearer ${key}` } : {};
}

/** Beside the page, as every URL here is, so that a proxy may serve the gateway under a path. */
export const graphUrl = new URL('graphql', location.href).href;
export const socketUrl = graphUrl.replace(/^http/, 'ws');

import type { IncomingHttpHeaders } from 'node:http';

const keptRequests = 5000;
const keptBodyBytes = 16 * 1024;

export interface LoggedRequest {
  method: string;
  /** The path is as sent: still percent-encoded, and without the query. */
  path: string;
  query: Record<string, string | string[]>;
  headers: IncomingHttpHeaders;
  /**
   * JSON and forms are parsed, and any other body is a Buffer. An empty body, or one over 16 KiB,
   * is undefined.
   */
  body: unknown;
  bodySize: number;
  /** The status is undefined until the request is answered. */
  status?: number;
}

export interface RequestPattern {
  method?: string;
  /** A string must match the whole path, and `*` in it stands for any run of characters. */
  path?: string | RegExp;
}

export function matches({ method, path }: RequestPattern, request: LoggedRequest): boolean {
  if (method !== undefined && method.toUpperCase() !== request.method) return false;
  if (path === undefined) return true;
  return request.path.search(typeof path === 'string' ? wildcard(path) : path) >= 0;
}

function wildcard(path: string): RegExp {
  return new RegExp(`^${path.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')}$`);
}

export function parseForm(text: string): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(text));
}

export function loggedBody(bytes: Buffer, contentType = ''): unknown {
  if (bytes.length === 0 || bytes.length > keptBodyBytes) return undefined;
  if (contentType.includes('x-www-form-urlencoded')) return parseForm(bytes.toString());
  try {
    return contentType.includes('json') ? JSON.parse(bytes.toString()) : bytes;
  } catch {
    return bytes;
  }
}

/** Keeps the last 5,000 requests that a server received, oldest first. */
export class RequestLog {
  /** Counts the requests since `clear`, including those no longer kept. */
  total = 0;
  private entries: LoggedRequest[] = [];

  add(request: LoggedRequest): void {
    this.total++;
    if (this.entries.push(request) > keptRequests) this.entries.shift();
  }

  list(pattern: RequestPattern = {}): LoggedRequest[] {
    return this.entries.filter((request) => matches(pattern, request));
  }

  count(pattern?: RequestPattern): number {
    return pattern ? this.list(pattern).length : this.total;
  }

  clear(): void {
    this.total = 0;
    this.entries = [];
  }
}

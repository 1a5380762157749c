import { randomUUID } from 'node:crypto';
import { found } from '../errors.js';

export interface Scroll {
  callerId: string;
  /** Lists the matches' positions in the asset store when the scroll began, in order. */
  positions: Uint32Array;
  next: number;
  pageSize: number;
}

/** Tracks open scroll searches. An id works once, for the caller who got it, and not for long. */
export class Scrolls {
  lifetimeMs = 300_000;
  private readonly open = new Map<string, Scroll & { expiresAt: number }>();

  /** Forgets every open scroll, as Dash does when a client is slow. */
  expire(): void {
    this.open.clear();
  }

  keep(scroll: Scroll): string {
    const id = randomUUID();
    this.sweep();
    this.open.set(id, { ...scroll, expiresAt: Date.now() + this.lifetimeMs });
    return id;
  }

  take(id: string, callerId: string): Scroll {
    this.sweep();
    const kept = this.open.get(id);
    const scroll = found(kept?.callerId === callerId ? kept : undefined, 'Scroll');
    this.open.delete(id);
    return scroll;
  }

  private sweep(): void {
    for (const [id, { expiresAt }] of this.open) if (expiresAt <= Date.now()) this.open.delete(id);
  }
}

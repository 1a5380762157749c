import { LRUCache } from 'lru-cache';
import { digestOf } from '../../../platform/values/ids.js';
import { recordsIn, type Slot } from '../../../platform/vendor/records.js';
import { Unreadable } from '../../../platform/vendor/unreadable.js';
import type { Found, Search, Window } from '../api.js';
import type { ScrollPage } from '../assets/client.js';
import { isLostScroll } from '../assets/scroll.js';
import { DashAsset } from '../assets/types.js';
import { DashSession } from '../session.js';

/** A scroll that has been read as far as `offset`. */
interface Position {
  offset: number;
  /** Read from Dash, and not yet served. */
  ahead: Slot<DashAsset>[];
  scrollId?: string;
  total: number;
}

/**
 * Pages past the reach of offsets. A cursor holds only an offset, so it can be used twice, after a
 * restart or at another gateway: a new scroll skips that far. To keep a walk linear, the scroll
 * that served one page waits a while for whoever asks for the next.
 */
export class DeepPages {
  private readonly waiting = new LRUCache<string, Position>({
    max: 8,
    ttl: 60_000,
    ttlAutopurge: true,
  });

  async page(session: DashSession, search: Search, window: Window): Promise<Found<DashAsset>> {
    const key = digestOf([search, window.offset]);
    const kept = this.waiting.get(key);
    // Taken out, since a scroll can be continued only once.
    this.waiting.delete(key);
    try {
      return await this.read(session, search, window, kept);
    } catch (error) {
      if (!isLostScroll(error)) throw error;
      return this.read(session, search, window);
    }
  }

  private async read(
    session: DashSession,
    search: Search,
    { offset, limit }: Window,
    kept?: Position,
  ): Promise<Found<DashAsset>> {
    const position = kept ?? {
      offset: 0,
      ...positionIn(await session.assets.startScroll(search)),
    };
    const { total } = position;
    const slots: Slot<DashAsset>[] = [];
    while (offset < total) {
      position.offset += position.ahead.splice(0, Math.max(offset - position.offset, 0)).length;
      const taken = position.ahead.splice(0, limit - slots.length);
      position.offset += taken.length;
      slots.push(
        ...taken.map((slot) => (slot instanceof Unreadable ? slot : { ...slot, session })),
      );
      if (slots.length === limit || !position.scrollId) break;
      Object.assign(position, positionIn(await session.assets.continueScroll(position.scrollId)));
    }
    if (slots.length === limit) this.waiting.set(digestOf([search, position.offset]), position);
    return { ...recordsIn(slots), total };
  }
}

function positionIn({ slots, scrollId, total }: ScrollPage): Omit<Position, 'offset'> {
  return { ahead: slots, scrollId, total };
}

import { LRUCache } from 'lru-cache';
import { digestOf } from '../../../platform/ids.js';
import { intact } from '../../../platform/vendor/records.js';
import type { Found, Search, Window } from '../api.js';
import type { ScrollPage } from '../assets/client.js';
import { isLostScroll } from '../assets/scroll.js';
import { DashAsset } from '../assets/types.js';
import { DashSession } from '../session.js';

/** A scroll that has been read as far as `offset`. */
interface Position {
  offset: number;
  /** Read from Dash, and not yet served. */
  ahead: DashAsset[];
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
      ...positionIn(session, await session.assets.startScroll(search)),
    };
    const { total } = position;
    const items: DashAsset[] = [];
    while (offset < total) {
      position.offset += position.ahead.splice(0, Math.max(offset - position.offset, 0)).length;
      const taken = position.ahead.splice(0, limit - items.length);
      position.offset += taken.length;
      items.push(...taken.map((asset) => ({ ...asset, session })));
      if (items.length === limit || !position.scrollId) break;
      Object.assign(
        position,
        positionIn(session, await session.assets.continueScroll(position.scrollId)),
      );
    }
    if (items.length === limit) this.waiting.set(digestOf([search, position.offset]), position);
    return { items, total };
  }
}

function positionIn({ http }: DashSession, page: ScrollPage): Omit<Position, 'offset'> {
  const { scrollId, total } = page;
  return { ahead: intact(page, http.source, 'a scroll'), scrollId, total };
}

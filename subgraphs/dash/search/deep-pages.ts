import { LRUCache } from 'lru-cache';
import { digestOf } from '../../../platform/values/ids.js';
import { recordsIn, type Slot } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { Found, Search, Window } from '../api.js';
import type { AssetsClient, ScrollPage } from '../assets/client.js';
import { isLostScroll } from '../assets/scroll.js';
import type { DashAsset } from '../assets/types.js';

/** Holds a scroll that has been read as far as `offset`. */
interface Position {
  offset: number;
  /** These assets have been read from Dash but not yet served. */
  ahead: Slot<Unbound<DashAsset>>[];
  scrollId?: string;
  total: number;
}

/**
 * Serves the pages beyond `OFFSET_CEILING`. A cursor holds only an offset, so it can be used twice,
 * after a restart or at another gateway: a new scroll skips that far. To keep paging linear, the
 * scroll that served one page is kept for a while, for whoever asks for the next.
 */
export class DeepPages {
  private readonly waiting = new LRUCache<string, Position>({
    max: 8,
    ttl: 60_000,
    ttlAutopurge: true,
  });

  async page(
    assets: AssetsClient,
    search: Search,
    window: Window,
  ): Promise<Found<Unbound<DashAsset>>> {
    const key = digestOf([search, window.offset]);
    const kept = this.waiting.get(key);
    // The scroll is removed, since it can be continued only once.
    this.waiting.delete(key);
    try {
      return await this.read(assets, search, window, kept);
    } catch (error) {
      if (!isLostScroll(error)) throw error;
      return this.read(assets, search, window);
    }
  }

  private async read(
    assets: AssetsClient,
    search: Search,
    { offset, limit }: Window,
    kept?: Position,
  ): Promise<Found<Unbound<DashAsset>>> {
    const position = kept ?? {
      offset: 0,
      ...positionIn(await assets.startOrderedScroll(search)),
    };
    const { total } = position;
    const slots: Slot<Unbound<DashAsset>>[] = [];
    while (offset < total) {
      position.offset += position.ahead.splice(0, Math.max(offset - position.offset, 0)).length;
      const taken = position.ahead.splice(0, limit - slots.length);
      position.offset += taken.length;
      slots.push(...taken);
      if (slots.length === limit || !position.scrollId) break;
      Object.assign(position, positionIn(await assets.continueScroll(position.scrollId)));
    }
    if (slots.length === limit) this.waiting.set(digestOf([search, position.offset]), position);
    return { ...recordsIn(slots), total };
  }
}

function positionIn({ slots, scrollId, total }: ScrollPage): Omit<Position, 'offset'> {
  return { ahead: [...slots], scrollId, total };
}

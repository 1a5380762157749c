import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import {
  type OrderedRecords,
  type Records,
  recordsIn,
  recordsOf,
  type Slot,
} from '../../../platform/vendor/records.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import { badResponse } from '../../../platform/vendor/vendor-errors.js';
import { embedded } from './wire.js';

const LARGEST_PAGE = 100;
const WALKS = 3;

const position = z.object({
  page: z.object({ size: z.int().positive(), totalElements: z.int(), number: z.int() }),
});

interface Page<T> extends z.infer<typeof position> {
  records: OrderedRecords<T>;
}

/** Reads the pages of one collection. */
export function pageWire<T>(name: string, item: z.ZodType<T>): z.ZodType<Page<T>> {
  return z.preprocess(
    (body) => ({ ...(body as object), records: body }),
    position.extend({ records: embedded(name, recordsOf(item)) }),
  );
}

/**
 * Reads a list that REX serves by page number. It builds each request itself, because `next` links
 * drop the order and the projection. It goes by the page size in the answer, which may be less than
 * was asked for.
 */
export class PagedList<T extends { id: string }> {
  constructor(
    private readonly http: VendorHttp,
    private readonly path: string,
    private readonly wire: z.ZodType<Page<T>>,
    private readonly query: RequestOptions['query'],
  ) {}

  /** Identifies the list in cursors. */
  get identity(): unknown {
    return [this.http.source.name, this.path, this.query];
  }

  sortedBy(...sort: string[]): PagedList<T> {
    return new PagedList(this.http, this.path, this.wire, { ...this.query, sort });
  }

  async window(offset: number, limit: number): Promise<OrderedRecords<T> & { total: number }> {
    const asked = limit <= LARGEST_PAGE && offset % limit === 0 ? limit : LARGEST_PAGE;
    let reply = await this.read(Math.floor(offset / asked), asked);
    const { size } = reply.page;
    const slots: Slot<T>[] = [];
    for (let at = offset; at < Math.min(offset + limit, reply.page.totalElements);) {
      const number = Math.floor(at / size);
      if (number !== reply.page.number) reply = await this.read(number, size);
      slots.push(...reply.records.slots.slice(at % size, offset + limit - number * size));
      at = (number + 1) * size;
    }
    return { ...recordsIn(slots), total: reply.page.totalElements };
  }

  /**
   * An item that is added or removed meanwhile shifts others between pages, so the list is then
   * read again.
   */
  async all(): Promise<Records<T> & { isComplete: boolean }> {
    for (let walks = 1; ; walks++) {
      const pages: Page<T>[] = [];
      for await (const page of this.pages()) pages.push(page);
      const items = new Map(pages.flatMap((page) => page.records.items).map((it) => [it.id, it]));
      const skipped = pages.flatMap((page) => page.records.skipped);
      const count = items.size + skipped.length;
      const isComplete = pages.every(({ page }) => page.totalElements === count);
      if (isComplete || walks === WALKS) return { items: [...items.values()], skipped, isComplete };
    }
  }

  /** Finds as many of `ids` as the first `maxPages` hold, and stops once it has them all. */
  async pick(ids: readonly string[], maxPages: number): Promise<Map<string, T>> {
    const found = new Map<string, T>();
    const wanted = new Set(ids);
    for await (const { records, page } of this.pages()) {
      for (const item of records.items) if (wanted.has(item.id)) found.set(item.id, item);
      if (found.size === wanted.size || page.number + 1 >= maxPages) break;
    }
    return found;
  }

  private async *pages(): AsyncGenerator<Page<T>> {
    const first = await this.read(0, LARGEST_PAGE);
    const { size, totalElements } = first.page;
    yield first;
    for (let number = 1; number * size < totalElements; number++) {
      yield await this.read(number, size);
    }
  }

  private async read(page: number, size: number): Promise<Page<T>> {
    const reply = await this.http.get(this.path, this.wire, {
      query: { ...this.query, page, size },
    });
    if (reply.page.number === page) return reply;
    const problem = `page ${reply.page.number} when asked for page ${page}`;
    throw badResponse(this.http.source, `GET ${this.path}`, problem);
  }
}

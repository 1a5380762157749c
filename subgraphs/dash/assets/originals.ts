import { LRUCache } from 'lru-cache';
import { notFound } from '../../../platform/errors/errors.js';
import type { Download } from '../../../platform/files/content.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { OpenOptions } from '../../../platform/vendor/adapter.js';
import { isSourceRefused, SourceRefusedError } from '../../../platform/vendor/vendor-errors.js';
import type { DashAdapter } from '../adapter.js';
import { numbered, outcomesOf } from '../batches/batch.js';
import { downloads } from '../batches/kinds.js';
import { originalFile } from '../transformations/inputs.js';
import type { DashRef } from './listing.js';

/** Fetches files as they were uploaded, which Dash hands out only through a download job. */
export class Originals {
  /** Each job counts as a download, so a viewer's run of ranged requests shares one. */
  private readonly urls = new LRUCache<string, Promise<string>>({ max: 500, ttl: 60_000 });

  constructor(private readonly adapter: DashAdapter) {}

  async open(file: FileItem<DashRef>, options: OpenOptions): Promise<Download> {
    const key = `${file.id} ${file.checksum}`;
    const known = this.urls.get(key);
    const url = known ?? this.request(file);
    if (!known) this.urls.set(key, url);
    try {
      return await this.adapter.http.download(await url, { ...options, anonymous: true });
    } catch (error) {
      if (!options.signal?.aborted && this.urls.peek(key) === url) this.urls.delete(key);
      // A URL's lifetime is not stated, so one that we kept may have run out.
      if (known && isSourceRefused(error, 403, 404)) return this.open(file, options);
      throw error;
    }
  }

  private async request({ key, name, ref }: FileItem<DashRef>): Promise<string> {
    const { batches } = this.adapter.session();
    if (!ref) throw notFound('file', ['fileId']);
    const items = [{ assetId: ref.assetId, assetFileId: key }];
    const json = { items: numbered(items), transformationDescription: originalFile, zip: false };
    const id = await batches.start(downloads, json, { safe: false, fresh: true });
    const [outcome] = outcomesOf(items, (await batches.finish(downloads, id)).result);
    if (typeof outcome !== 'string') return outcome.url;
    const message = `"${name}" cannot be downloaded (${outcome}).`;
    throw new SourceRefusedError(
      this.adapter.http.source,
      outcome.endsWith('NOT_FOUND') ? 404 : 403,
      {
        message,
      },
    );
  }
}

// The pictures behind `thumbnailUrl`. Each size is made when it is first fetched, and then shared.
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { PictureShape } from '../../mesh/pictures.js';
import type { Caller } from '../access/caller.js';
import type { Locks } from '../db/locks.js';
import { UserError } from '../errors/errors.js';
import type { Blobs } from '../files/blobs.js';
import { Checksum } from '../files/checksum.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { Item } from '../index/items.js';
import type { Failures } from '../mesh-pool/failures.js';
import type { MeshPool } from '../mesh-pool/mesh-pool.js';
import type { Scratch } from '../mesh-pool/scratch.js';
import { type Deadline, SharedWork } from '../mesh-pool/shared-work.js';
import { MAX_ORIGINAL_BYTES, type Original, type Originals } from './originals.js';
import { type PictureKey, type PictureRow, type PictureStore, ROW_BYTES } from './picture-store.js';
import { nameOfBox } from './sizes.js';

export interface Picture {
  blob: string;
  /** Its extension tells its format. */
  name: string;
  size: number;
}

interface PictureParts {
  store: PictureStore;
  originals: Originals;
  /** Pictures have processes of their own, so that a grid never waits for a conversion. */
  pool: MeshPool;
  scratch: Scratch;
  blobs: Blobs;
  failures: Failures;
}

interface Order {
  key: PictureKey;
  shape: PictureShape;
  original: Original;
  caller: Caller;
}

type Outcome = Pick<PictureRow, 'blob' | 'name' | 'size' | 'problem' | 'retry_at'>;

/** Most of a picture's time may go on its download, so more are begun than there are processes. */
const MAX_AT_ONCE = 8;
/** After this long, a picture's time of use is written again, and a vendor's is fetched again. */
const RECHECK_MS = 600_000;
/** Pruning reads the whole table, so it waits until this share of the storage has been added. */
const PRUNING_SHARE = 0.01;

export class Pictures {
  private readonly work: SharedWork<PictureRow>;
  private addedBytes = 0;

  constructor(
    private readonly parts: PictureParts,
    locks: Locks,
    private readonly settings: { pictureStorage: number },
    stopping: AbortSignal,
  ) {
    this.work = new SharedWork(locks, MAX_AT_ONCE, 'No more pictures can be made', stopping);
  }

  /** Returns the picture for a caller who may see the item, and waits for it to be made if need be. */
  async of(item: Item, catalog: CatalogView, shape: PictureShape): Promise<Picture> {
    const original = await this.parts.originals.of(item, catalog, shape);
    if (!original) throw new UserError('NOT_FOUND', 'There is no picture of this.');
    const shapeName = `${nameOfBox(shape)}${shape.isWebp ? '.webp' : ''}`;
    const key = { item_id: item.id, audience: original.audience, shape: shapeName };
    const { blob, name, size, problem } = await this.rowOf({
      key,
      shape,
      original,
      caller: catalog.caller,
    });
    if (blob) return { blob, name, size };
    throw new UserError('NOT_FOUND', `There is no picture of this. ${problem}`);
  }

  /** Deletes the pictures of items that have gone, and any beyond the bound. */
  async tidy(): Promise<void> {
    this.addedBytes = 0;
    await this.release(await this.parts.store.prune(this.settings.pictureStorage));
  }

  async close(): Promise<void> {
    await this.work.settle();
    await this.parts.pool.close();
  }

  private async rowOf(order: Order): Promise<PictureRow> {
    const row = await this.stored(order.key);
    if (row?.version !== order.original.version) return this.makeOnce(order);
    // Neither a vendor's outage nor a full disk may keep a finished picture from being served.
    if (!isCurrent(row, order.original)) this.makeOnce(order).catch(() => {});
    else if (row.used_at < Date.now() - RECHECK_MS)
      await this.parts.store.touch(row).catch(() => {});
    return row;
  }

  private async stored(key: PictureKey): Promise<PictureRow | undefined> {
    const row = await this.parts.store.find(key);
    return row && !this.parts.failures.isForgotten(row) ? row : undefined;
  }

  private async makeOnce(order: Order): Promise<PictureRow> {
    const { key, original, caller } = order;
    const work = async (): Promise<PictureRow> => {
      const earlier = await this.stored(key);
      if (earlier && isCurrent(earlier, original)) return earlier;
      const made = await this.make(order, earlier);
      const now = Date.now();
      return this.keep({
        ...made,
        ...key,
        version: original.version,
        checked_at: now,
        used_at: now,
      });
    };
    const lock = `picture:${JSON.stringify(key)}`;
    return this.work.once(`${lock}:${original.version}`, caller, work, lock);
  }

  /** An original whose bytes turn out to be the same as before is not decoded again. */
  private async make(
    order: Order,
    earlier?: PictureRow,
  ): Promise<Outcome & Pick<PictureRow, 'checksum'>> {
    let checksum = '';
    try {
      const outcome = await this.work.inTime((deadline) =>
        this.parts.scratch.withFolder(async (folder) => {
          const path = join(folder, 'original');
          checksum = await save(order.original, path, deadline.signal);
          return checksum === earlier?.checksum
            ? earlier
            : this.shrink(order, folder, path, deadline);
        }),
      );
      return { ...outcome, checksum };
    } catch (error) {
      return { blob: null, name: '', size: 0, checksum, ...this.parts.failures.of(error) };
    }
  }

  private async shrink(
    { shape, caller }: Order,
    folder: string,
    path: string,
    deadline: Deadline,
  ): Promise<Outcome> {
    const { files } = await this.parts.pool.perform(
      caller.id,
      { task: 'shrink', input: shape, files: [{ name: 'original', path }], folder },
      { ...deadline, findCompanion: async () => null },
    );
    const { id, size } = await this.parts.blobs.adopt(files[0], deadline.signal);
    return { blob: id, name: files[0].name, size, problem: null, retry_at: null };
  }

  /** Room is made first, so that the new picture is there to be served however small the bound. */
  private async keep(row: PictureRow): Promise<PictureRow> {
    if (this.addedBytes > this.settings.pictureStorage * PRUNING_SHARE) await this.tidy();
    await this.release(await this.parts.store.put(row));
    this.addedBytes += row.size + ROW_BYTES;
    return row;
  }

  private async release(blobs: readonly string[]): Promise<void> {
    for (const id of blobs) await this.parts.blobs.release(id);
  }
}

function isCurrent(row: PictureRow, { version, isUnversioned }: Original): boolean {
  return row.version === version && !(isUnversioned && row.checked_at < Date.now() - RECHECK_MS);
}

/** Copies the original to a local file, and returns its checksum. */
async function save(original: Original, path: string, signal: AbortSignal): Promise<string> {
  const checksum = new Checksum();
  async function* measured(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of chunks) {
      if ((size += chunk.length) > MAX_ORIGINAL_BYTES)
        throw new UserError(
          'LIMIT_EXCEEDED',
          `The image has more than ${MAX_ORIGINAL_BYTES} bytes.`,
        );
      checksum.add(chunk);
      yield chunk;
    }
  }
  const body = await original.open(signal);
  await pipeline(body, measured, createWriteStream(path, { mode: 0o600 }), { signal });
  return checksum.finish();
}

import { pipeline, type Readable } from 'node:stream';
import type { Caller } from '../access/caller.js';
import { UserError } from '../errors/errors.js';
import type { Entry } from '../index/entries.js';
import type { IndexWriter } from '../index/index-writer.js';
import { type FileItem, type Held, originOf } from '../index/items.js';
import { requirementOf } from '../index/lineage.js';
import type { Readings } from '../index/readings.js';
import { randomId } from '../values/ids.js';
import type { OpenOptions } from '../vendor/adapter.js';
import type { Sources } from '../vendor/sources.js';
import { badResponse } from '../vendor/vendor-errors.js';
import type { Blobs, StoredBlob } from './blobs.js';
import { cutRange, type Download } from './content.js';
import { kindOf, mediaTypeOf } from './file-types.js';
import { deleteUploadParts } from './upload-parts.js';

export interface NewFile {
  name: string;
  blob: StoredBlob;
}

export interface HoldOptions {
  /** These are served beside the file, and appear in no list. */
  companions?: readonly NewFile[];
  /** The file that it counts as derived from. */
  origin?: FileItem;
  /** For a conversion, how it was made. */
  conversion?: Pick<Held, 'recipe' | 'hasGivenCompanions' | 'making'>;
}

/** Reads any file in the graph, and keeps those that the gateway holds itself. */
export class Files {
  constructor(
    private readonly index: IndexWriter,
    private readonly blobs: Blobs,
    private readonly sources: Sources,
    private readonly limits: { storedBytes: number },
  ) {}

  /** Adds a caller's new files, unless they would take it past its quota. */
  add(owner: string, entries: Entry<FileItem>[]): Promise<void> {
    const limit = this.limits.storedBytes;
    // The sum is taken inside the transaction, so that concurrent requests cannot each find room.
    return this.index.edit(async (transaction) => {
      await transaction.put(entries);
      for (const { item } of entries) await transaction.derived.watch(item);
      const total = await transaction.bytesOwnedBy(owner);
      if (total <= limit) return;
      const message = `The key's files would come to ${total} bytes, past the limit of ${limit} (limits.storedBytes). Delete some with deleteFile.`;
      throw new UserError('STORAGE_FULL', message);
    });
  }

  /** Returns how many more bytes a caller may store. */
  async roomOf(owner: string): Promise<number> {
    const used = await this.index.edit((transaction) => transaction.bytesOwnedBy(owner));
    return Math.max(this.limits.storedBytes - used, 0);
  }

  /** Adds bytes that a caller sent, and that are already stored, to the caller's own files. */
  async holdUpload(caller: Caller, { name, blob }: NewFile): Promise<FileItem> {
    const item = heldFile(caller, name, blob);
    await this.add(caller.id, [{ item, isListed: true }]);
    return item;
  }

  /**
   * Adds what a job made to its caller's own files. It is hidden from a caller who can no longer
   * see all that the job has read, and is outdated when any of that changes.
   */
  async holdResult(
    { caller, readings }: { caller: Caller; readings: Readings },
    file: NewFile,
    options: HoldOptions = {},
  ): Promise<FileItem> {
    const { lineage, provenances } = readings;
    const requires = provenances.length > 0 ? requirementOf(provenances) : undefined;
    const origin = options.origin && originOf(options.origin);
    const make = ({ name, blob }: NewFile, more: Partial<Held>): FileItem & { held: Held } => {
      const made = heldFile(caller, name, blob);
      return { ...made, origin, held: { ...made.held, requires, ...more } };
    };
    const main = make(file, { ...options.conversion, isResult: true, provenances });
    const companions = options.companions?.map((each) => make(each, { modelId: main.id })) ?? [];
    main.lineage = lineage;
    if (companions.length > 0) main.held.companionIds = companions.map(({ id }) => id);

    const entries: Entry<FileItem>[] = [main, ...companions].map((item) => ({
      item,
      isListed: item === main,
    }));
    await this.add(caller.id, entries);
    return main;
  }

  /** Deletes a file that the gateway holds, with its companions. */
  async delete(file: FileItem): Promise<void> {
    const { index, blobs } = this;
    const ids = [file.id, ...(file.held?.companionIds ?? [])];
    const blobIds = await index.edit(async (transaction) => {
      const rows = await transaction.rowsBy('id', ids);
      await transaction.remove(ids);
      const parts = await deleteUploadParts(transaction.write, file.id);
      return [...rows.flatMap(({ blob }) => blob ?? []), ...parts];
    });
    for (const id of blobIds) await blobs.release(id);
  }

  /** Adds a vendor's advice, if it has any, to a message that these files are no usable models. */
  withAdvice(message: string, files: readonly FileItem[]): string {
    const advice = files.flatMap((file) =>
      file.held ? [] : (this.sources.get(file.source).adapter.adviceOn?.(file) ?? []),
    );
    return [message, ...new Set(advice)].join(' ');
  }

  /** Streams a file's bytes, or exactly the range asked for, from wherever they are. */
  async open(file: FileItem, options: OpenOptions = {}): Promise<Download> {
    const { range } = options;
    const rangeLength = range && range.end - range.start + 1;
    if (file.held) {
      if (!file.held.blob) throw uploadIncomplete(file);
      const body = await this.blobs.read(file.held.blob, range);
      return { body, length: rangeLength ?? file.size };
    }
    const { adapter, vendor } = this.sources.get(file.source);
    if (!adapter.open) throw new UserError('NOT_SUPPORTED', `${vendor.title} hands out no files.`);
    const download = await adapter.open(file, options);
    if (isPageInPlaceOf(file, download)) {
      download.body.destroy();
      const source = { name: file.source, title: vendor.title };
      throw badResponse(source, 'a download', 'a web page in place of the file');
    }
    if (!range || download.isPartial) return download;
    const body: Readable = pipeline(download.body, cutRange(range), () => {});
    return { body: body.once('end', () => download.body.destroy()), length: rangeLength };
  }
}

/** A proxy's maintenance page can come with status 200. A file that is only mislabelled has its size. */
function isPageInPlaceOf(file: FileItem, { mediaType, length, isPartial }: Download): boolean {
  const isPage = (type = ''): boolean => /^text\/html\b/i.test(type);
  if (!isPage(mediaType) || isPage(file.mediaType) || /\.html?$/i.test(file.name)) return false;
  return !isPartial && (length === undefined || length !== file.size);
}

export function uploadIncomplete(file: FileItem, field?: (string | number)[]): UserError {
  const message = `The upload of "${file.name}" is not complete: PUT its bytes to its uploadUrl.`;
  return new UserError('UPLOAD_INCOMPLETE', message, field);
}

export function hasBytes(file: FileItem): boolean {
  return !file.held || file.held.blob !== undefined;
}

/**
 * Builds the item for a caller's new file. With a size in place of a blob, it is an upload that
 * awaits its bytes.
 */
export function heldFile(
  caller: Caller,
  name: string,
  blob: StoredBlob | { id?: undefined; checksum?: undefined; size: number },
): FileItem & { held: Held } {
  return {
    type: 'File',
    id: randomId('File'),
    name,
    source: '',
    key: '',
    externalId: '',
    ref: null,
    createdAt: new Date().toISOString(),
    kind: kindOf(name),
    mediaType: mediaTypeOf(name),
    size: blob.size,
    checksum: blob.checksum,
    projectIds: [],
    held: { owner: caller.id, blob: blob.id },
  };
}

import { Readable } from 'node:stream';
import { UserError } from '../../../platform/errors/errors.js';
import type { StoredBlob } from '../../../platform/files/blobs.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import type { JobWarning } from '../../../platform/jobs/job.js';
import { Scratch } from '../../../platform/mesh-pool/scratch.js';
import { bundlesOf } from './bundles.js';
import { Fetcher, type Problem } from './fetching.js';
import { Layout, type Warn } from './layout.js';
import { checkRoom, sizeOf } from './limits.js';
import { storeZip, type ZipEntry } from './zip-writer.js';

export interface ArchiveRequest {
  name: string;
  /** The files that were chosen, whether by id or by a filter. */
  fileIds: string[];
  /** The projects that the filter asked for. */
  projectIds?: string[];
}

/** Whoever is handed the zip may never see the job, whose warnings are also limited in number. */
const LIST_OF_MISSING = 'Missing files.txt';

export const createArchiveJob: JobHandler<ArchiveRequest> = {
  operation: 'createArchive',
  concurrency: 4,
  concurrencyPerCaller: 2,
  run: async (request, job) => ({
    fileId: await job.step('archive', () => new Archiving(request, job).run()),
  }),
};

/** One attempt. It warns only when it has its zip, since the next attempt may fare otherwise. */
class Archiving {
  private readonly warnings: JobWarning[] = [];
  private readonly missing: string[] = [];
  private readonly warn: Warn = (code, message) => void this.warnings.push({ code, message });

  constructor(
    private readonly request: ArchiveRequest,
    private readonly job: JobRun,
  ) {}

  async run(): Promise<string> {
    const { job, request } = this;
    const { files, blobs } = job.platform;
    const blob = await this.write(await this.layOut());
    try {
      job.signal.throwIfAborted();
      await job.checkAccess();
      const { id } = await files.holdResult(job, { name: request.name, blob });
      for (const message of this.missing) job.warn('FILE_SKIPPED', message);
      for (const { code, message } of this.warnings) job.warn(code, message);
      return id;
    } catch (error) {
      await blobs.release(blob.id);
      throw error;
    }
  }

  private async layOut(): Promise<Layout> {
    const { job, warn } = this;
    const { fileIds, projectIds = [] } = this.request;
    const files = await job.catalog.getAll('File', fileIds);
    if (files.length === 0)
      throw new UserError('NOT_FOUND', 'None of the files is there any longer.');
    const found = new Set(files.map(({ id }) => id));
    for (const id of fileIds) if (!found.has(id)) this.missing.push(`${id} is no longer there.`);
    return new Layout(await bundlesOf(files, projectIds, job, warn), warn);
  }

  private async write(layout: Layout): Promise<StoredBlob> {
    const { platform, caller, signal } = this.job;
    const room = await platform.files.roomOf(caller.id);
    checkRoom(sizeOf(layout.entries.map(({ file }) => file)), room);
    return new Scratch(platform.settings.dataDir).withFolder((folder) => {
      const fetcher = new Fetcher(this.job, folder, room);
      return storeZip(platform.blobs, (over) => this.entriesOf(layout, fetcher, over), signal);
    });
  }

  private async *entriesOf(
    layout: Layout,
    fetcher: Fetcher,
    signal: AbortSignal,
  ): AsyncGenerator<ZipEntry> {
    const { entries } = layout;
    const advance = progressOf(this.job, sizeOf(entries.map(({ file }) => file)) + entries.length);
    const problems: Problem[] = [];
    for await (const [{ file, path: steps }, fetched] of fetcher.fetchAll(entries, signal)) {
      const path = steps.join('/');
      if (fetched instanceof Error) {
        problems.push(fetched);
        this.missing.push(`"${path}" was left out. ${fetched.message}`);
      } else {
        const { size } = fetched;
        if (size < (file.size ?? 0)) {
          const message = `"${path}" has ${size} bytes, and had ${file.size} at the last sync.`;
          this.warn('SIZE_DIFFERS', message);
        }
        yield {
          path,
          size,
          modifiedAt: file.updatedAt ?? file.createdAt,
          body: await fetched.open(),
        };
      }
      advance((file.size ?? 0) + 1);
    }
    if (problems.length === entries.length) throw problems[0];
    if (this.missing.length === 0) return;
    const text = Buffer.from(this.missing.map((line) => `${line}\r\n`).join(''));
    const [path] = layout.freePath([LIST_OF_MISSING]);
    yield { path, size: text.length, body: Readable.from(text) };
  }
}

/** Reports whole percentages only, since each report stores the job with all that it has read. */
function progressOf(job: JobRun, total: number): (amount: number) => void {
  let done = 0;
  const percentage = (): number => Math.floor((99 * done) / total);
  return (amount) => {
    const before = percentage();
    done += amount;
    if (percentage() > before) job.progress(percentage() / 100);
  };
}

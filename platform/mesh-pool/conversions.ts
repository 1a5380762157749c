import { ENGINE_VERSION, type MeshFormat } from '../../mesh/files.js';
import type { MeshOptions } from '../../mesh/options.js';
import type { Locks } from '../db/locks.js';
import type { Blobs } from '../files/blobs.js';
import type { ConversionCache } from '../files/conversion-cache.js';
import type { NewFile } from '../files/files.js';
import type { FileItem } from '../index/items.js';
import type { JobControl } from '../jobs/job-control.js';
import { unique } from '../values/collections.js';
import { digestOf } from '../values/ids.js';
import type { MeshPool } from './mesh-pool.js';
import type { CompanionQuestion } from './protocol.js';
import type { ConvertValue } from './tasks/convert.js';
import { engineNameOf, type MeshWork, type TaskOutcome, type Workbench } from './workbench.js';

export interface ConversionRequest {
  file: FileItem;
  /** These are tried before the file's own companions and its neighbours at the vendor. */
  companions?: readonly FileItem[];
  format: MeshFormat;
  options?: MeshOptions;
  /** The result's name, with or without its extension. By default it is named after the file. */
  name?: string;
}

export interface MergeRequest {
  name: string;
  /** Each matrix is column-major, and applies to the file's default GLB. */
  parts: readonly { file: FileItem; name: string; matrix: readonly number[] }[];
}

/** The blobs last until the job ends, and after that if `files.holdResult` has made a file of them. */
export interface Converted extends ConvertValue {
  file: NewFile;
  companions: NewFile[];
}

type ConvertingJob = MeshWork & Pick<JobControl, 'id' | 'warn'>;

/** What a model asked for, and a digest of the name and bytes that it got, if any. */
type Answer = [CompanionQuestion, string | null];

/**
 * Converts for any job, and adds the warnings to that job. Callers share bytes and nothing else:
 * a result is reused only for a caller who brings the same name, bytes and companions.
 */
export class Conversions {
  constructor(
    private readonly meshPool: MeshPool,
    private readonly blobs: Blobs,
    private readonly cache: ConversionCache,
    private readonly locks: Locks,
  ) {}

  convert(job: ConvertingJob, request: ConversionRequest): Promise<Converted> {
    const { file, format, options = {}, name } = request;
    const { meshPool, locks } = this;
    return meshPool.withWorkbench(job, [request], async (bench) => {
      // The name is part of the key, as it is written into the result and quoted in warnings.
      const source = [engineNameOf(file), await bench.checksumOf(file)];
      const key = digestOf([source, name, recipeOf(format, options)]);
      const make = async (): Promise<Converted> => {
        const made = await this.keep(job, await bench.run('convert', { format, options, name }));
        await this.addToCache(key, bench, made);
        return made;
      };
      const once = async (): Promise<Converted> => (await this.cached(job, key, bench)) ?? make();
      return warn(job, await locks.hold(`conversion:${key}`, once, job.signal));
    });
  }

  /** Merges several models into one GLB, with a warning for each that cannot be read. */
  async merge(job: ConvertingJob, request: MergeRequest): Promise<Converted> {
    const byId = new Map(request.parts.map(({ file }) => [file.id, file]));
    const models = new Map([...byId.keys()].map((id, index) => [id, index]));
    const parts = request.parts.map(({ file, name, matrix }) => {
      return { name, matrix, model: models.get(file.id) ?? 0 };
    });
    const files = [...byId.values()].map((file) => ({ file, isOptional: true }));
    const input = { name: request.name, parts };
    const outcome = await this.meshPool.run(job, 'merge', input, files);
    return warn(job, await this.keep(job, outcome));
  }

  private async keep(job: ConvertingJob, outcome: TaskOutcome<ConvertValue>): Promise<Converted> {
    const [file, ...companions] = outcome.files;
    const made = { ...outcome.value, file, companions };
    await this.blobs.lend(blobsOf(made), job.id);
    return made;
  }

  private async addToCache(key: string, bench: Workbench, made: Converted): Promise<void> {
    const answers: Answer[] = [];
    for (const question of bench.questions.values()) {
      answers.push([question, await answerTo(question, bench)]);
    }
    const row = { companions: JSON.stringify(answers), result: JSON.stringify(made) };
    await this.cache.add({ key, blob: made.file.blob.id, ...row });
  }

  /**
   * Finds a cached result. Only reading a model tells which companions it needs, so each earlier
   * run's look-ups are repeated and compared.
   */
  private async cached(
    job: ConvertingJob,
    key: string,
    bench: Workbench,
  ): Promise<Converted | undefined> {
    for (const { companions, result } of await this.cache.find(key)) {
      if (!(await answersAlike(JSON.parse(companions) as Answer[], bench))) continue;
      const made = JSON.parse(result) as Converted;
      if (await this.blobs.lend(blobsOf(made), job.id)) return made;
    }
    return undefined;
  }
}

/**
 * Returns a digest that is equal for two requests that do the same to a file, once `optionsFor` has
 * normalised their options.
 */
export function recipeOf(format: MeshFormat, options: MeshOptions): string {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return digestOf([ENGINE_VERSION, format, given.sort(([a], [b]) => (a < b ? -1 : 1))]);
}

/** Whether a digest from `recipeOf`, of this engine or any before it, stands for no options. */
export function isPlainRecipe(recipe: string | undefined, format: MeshFormat): boolean {
  const versions = Array.from({ length: Number(ENGINE_VERSION) }, (_, index) => String(index + 1));
  return versions.some((version) => digestOf([version, format, []]) === recipe);
}

async function answerTo(question: CompanionQuestion, bench: Workbench): Promise<string | null> {
  const found = await bench.find(question);
  return found ? digestOf([found.name, await bench.checksumOf(found.file)]) : null;
}

async function answersAlike(answers: Answer[], bench: Workbench): Promise<boolean> {
  for (const [question, answer] of answers) {
    if ((await answerTo(question, bench)) !== answer) return false;
  }
  return true;
}

function blobsOf({ file, companions }: Converted): string[] {
  return unique([file, ...companions].map(({ blob }) => blob.id));
}

function warn(job: ConvertingJob, made: Converted): Converted {
  for (const { code, message } of made.warnings) job.warn(code, message);
  return made;
}

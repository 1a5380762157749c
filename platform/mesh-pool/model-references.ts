import type Keyv from 'keyv';
import { hasCompanions, type Reference } from '../../mesh/files.js';
import { ApiError, UserError } from '../errors/errors.js';
import type { IndexReader } from '../index/index-reader.js';
import { type FileItem, versionOf } from '../index/items.js';
import { FairSlots } from '../runtime/fair-slots.js';
import { digestOf } from '../values/ids.js';
import { answersOf, type CompanionAnswer, stillHold } from './companion-answers.js';
import { CompanionFinder } from './find-companion.js';
import type { MeshPool } from './mesh-pool.js';
import { readFormatOf } from './model-input.js';
import type { MeshWork, TaskFile } from './workbench.js';

/** What reading a model gave, and the version of each material library that was asked for. */
interface CachedReferences {
  references: Reference[];
  /** Why the model cannot be read. */
  problem?: { code: string; message: string };
  libraries: CompanionAnswer[];
}

const KEPT_MS = 86_400_000;
/** A model is copied to disk to be read, so only a few are read at once. */
const MAX_AT_ONCE = 4;
/** One caller may have this many models waiting, which is a full page of a list. */
const MAX_WAITING = 250;

/** Tells which other files a model names. A model is read once for each of its versions. */
export class ModelReferences {
  private readonly slots = new FairSlots(MAX_AT_ONCE);
  private readonly reading = new Map<string, Promise<Reference[]>>();

  constructor(
    private readonly pool: MeshPool,
    private readonly reader: IndexReader,
    private readonly cache: Keyv<string>,
    private readonly stopping: AbortSignal,
  ) {}

  /** Throws a `UserError` if the model cannot be read. */
  async of(work: MeshWork, model: TaskFile): Promise<Reference[]> {
    if (!mayNameFiles(model.file)) return [];
    const { file, companions = [] } = model;
    const projectIds = await work.catalog.grantedOf(file.projectIds);
    const given = companions.map(({ id }) => id);
    const key = `references:${digestOf([file.id, file.name, versionOf(file), projectIds, given])}`;
    const known = await this.cached(key, work, model);
    if (known?.problem) throw new UserError(known.problem.code, known.problem.message);
    if (known) return known.references;
    const { id } = work.catalog.caller;
    if (this.slots.waitingOf(id) >= MAX_WAITING) {
      throw new ApiError('RATE_LIMITED', 'No more models can be read just now. Ask again soon.');
    }
    return this.slots.run(id, work.signal, () => this.read(key, work, model));
  }

  /**
   * This is like `of`, but concurrent calls share one read, since a viewer asks for all of a
   * model's textures at once.
   */
  async shared(catalog: MeshWork['catalog'], file: FileItem): Promise<Reference[]> {
    const key = digestOf([file.id, versionOf(file), await catalog.grantedOf(file.projectIds)]);
    const reading =
      this.reading.get(key) ??
      this.of({ catalog, signal: this.stopping }, { file }).finally(() => this.reading.delete(key));
    this.reading.set(key, reading);
    return reading;
  }

  private async cached(
    key: string,
    { catalog }: MeshWork,
    model: TaskFile,
  ): Promise<CachedReferences | undefined> {
    const text = await this.cache.get(key);
    if (!text) return undefined;
    const known = JSON.parse(text) as CachedReferences;
    const finder = new CompanionFinder(this.reader, { catalog }, model);
    return (await stillHold(known.libraries, finder)) ? known : undefined;
  }

  private read(key: string, { catalog, signal }: MeshWork, model: TaskFile): Promise<Reference[]> {
    return this.pool.withWorkbench({ catalog, signal }, [model], async (bench) => {
      const addToCache = async (outcome: Omit<CachedReferences, 'libraries'>): Promise<void> => {
        const libraries = await answersOf(bench);
        await this.cache.set(key, JSON.stringify({ ...outcome, libraries }), KEPT_MS);
      };
      try {
        const { value: references } = await bench.run('references', null);
        await addToCache({ references });
        return references;
      } catch (error) {
        if (error instanceof UserError && !signal.aborted) {
          await addToCache({
            references: [],
            problem: { code: error.code, message: error.message },
          });
        }
        throw error;
      }
    });
  }
}

export function mayNameFiles(file: FileItem): boolean {
  const format = readFormatOf(file);
  return format !== null && hasCompanions(format);
}

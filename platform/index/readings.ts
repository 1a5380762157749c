import { notFound } from '../errors/errors.js';
import type { IndexReader } from './index-reader.js';
import { type FileItem, type Item, projectsOf, versionOf } from './items.js';
import type { Input, Lineage, Lookup, Provenance } from './lineage.js';

/**
 * A model may name any number of files. Beyond this many look-ups, only new versions of the files
 * that were found are noticed.
 */
const MAX_LOOKUPS = 200;

/** Records what one piece of work reads, for the lineage of what it makes. */
export class Readings {
  private readonly inputs = new Map<string, Input>();
  private readonly lookups = new Map<string, Lookup>();
  private readonly provenancesById = new Map<string, Provenance>();

  constructor(private readonly reader: IndexReader) {}

  get lineage(): Lineage {
    const lookups = [...this.lookups.values()].slice(0, MAX_LOOKUPS);
    return { inputs: [...this.inputs.values()], lookups };
  }

  get provenances(): Provenance[] {
    return [...this.provenancesById.values()];
  }

  async add(item: Item, { isCompanion }: Pick<Input, 'isCompanion'> = {}): Promise<void> {
    if (item.type !== 'File') return this.addProvenance(item.id, item);
    const { held, lineage } = await this.holderOfLineage(item);
    for (const provenance of held?.provenances ?? [])
      this.provenancesById.set(provenance.id, provenance);
    for (const input of lineage?.inputs ?? []) this.addInput({ ...input, isCompanion: undefined });
    for (const lookup of lineage?.lookups ?? []) this.addLookup({ ...lookup, isDirect: undefined });
    if (!item.assetId) return;
    // A copy at a vendor is seen by whoever sees its project, wherever it was copied from.
    this.addProvenance(item.assetId, item);
    this.addInput({ assetId: item.assetId, version: versionOf(item), isCompanion });
  }

  addLookup(lookup: Lookup): void {
    const key = JSON.stringify([lookup.modelId, lookup.paths, lookup.version]);
    if (!this.lookups.get(key)?.isDirect) this.lookups.set(key, lookup);
  }

  private addInput(input: Input): void {
    const key = `${input.assetId} ${input.version}`;
    if (!this.inputs.get(key)?.isCompanion) this.inputs.set(key, input);
  }

  private addProvenance(id: string, item: Item): void {
    this.provenancesById.set(id, { id, projectIds: projectsOf(item) });
  }

  /** The companions of a result share their model's lineage, which is stored once. */
  private async holderOfLineage(file: FileItem): Promise<FileItem> {
    if (!file.held?.modelId) return file;
    const [model] = await this.reader.items([file.held.modelId]);
    if (model?.type !== 'File') throw notFound('file', ['fileId']);
    return model;
  }
}

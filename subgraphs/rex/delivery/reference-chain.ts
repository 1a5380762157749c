import type { JobControl } from '../../../platform/jobs/job-control.js';
import { digestOf } from '../../../platform/values/ids.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';
import { findOrCreate } from '../../../platform/vendor/find-or-create.js';
import { findNamed, folderKeyOf } from '../../../platform/vendor/folder-names.js';
import { filterRecords } from '../../../platform/vendor/records.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import type { RexApi } from '../api.js';
import type { ProjectRecord } from '../projects/types.js';
import type { NewReference, ReferenceFields } from '../references/client.js';
import { tagOf, untaggedName } from '../references/names.js';
import { Tree } from '../references/tree.js';
import type { ReferenceRecord } from '../references/types.js';
import { createReference, deleteIfEmpty } from '../references/writes.js';
import { ANCHOR_TYPE } from '../sync/listings.js';

const KEY_PREFIX = 'sitegraph-';

/**
 * Tells whether the gateway made this reference for one file, so that it may be deleted with the
 * file.
 */
export function isOwnAnchor({ key, type }: ReferenceRecord): boolean {
  return type === ANCHOR_TYPE && key.startsWith(KEY_PREFIX);
}

/**
 * Creates the references that one job attaches its file to: the root, a group for each name in the
 * path, and the file's own. Their keys derive from the job's id, so the job can recognise them in
 * REX's list even if the answer to a write was lost.
 */
export class ReferenceChain {
  private readonly prefix: string;
  private takenNames = new Set<string | null | undefined>();

  constructor(
    private readonly api: RexApi,
    private readonly tools: SourceTools,
    private readonly project: ProjectRecord,
    private readonly job: JobControl,
  ) {
    this.prefix = `${KEY_PREFIX}${digestOf(job.id)}-`;
  }

  get anchorKey(): string {
    return `${this.prefix}file`;
  }

  /** Finds or makes each reference, and returns the last. */
  async build(
    path: string[],
    fields: ReferenceFields & { name: string },
  ): Promise<ReferenceRecord> {
    const { api, project } = this;
    const tree = await Tree.read(api, project.id);
    const known = tree.references.find(({ key }) => key === this.anchorKey);
    if (known) return known;
    this.takenNames = new Set(tree.references.map(({ name }) => name));

    let parent = await this.root();
    for (const [depth, name] of path.entries()) {
      parent = groupIn(tree, parent, name) ?? (await this.group(parent, name, depth));
    }
    return this.add({ ...fields, key: this.anchorKey, type: ANCHOR_TYPE, parent });
  }

  /**
   * Deletes the references that the job made, except those that others have since built on. Returns
   * whether all are gone.
   */
  async remove(): Promise<boolean> {
    const tree = await Tree.read(this.api, this.project.id);
    const made = tree.references.filter(({ key }) => key.startsWith(this.prefix));
    const depthOf = ({ id }: ReferenceRecord): number => tree.pathTo(id).length;
    let areGone = true;
    for (const { id, isRoot } of made.sort((a, b) => depthOf(b) - depthOf(a))) {
      if (!(await deleteIfEmpty(this.api, id))) areGone = false;
      // A sync may have seen the work half done.
      else if (isRoot) await this.tools.index.remove('Scene', id);
    }
    return areGone;
  }

  private async root(): Promise<ReferenceRecord> {
    const { api, project } = this;
    const find = async () => (await api.references.rootOf(project.id)) ?? undefined;
    const make = () => this.add({ key: `${this.prefix}root`, name: project.name, type: 'root' });
    return (
      (await find()) ??
      findOrCreate(this.tools, { identity: project.id, find, make }, this.job.signal)
    );
  }

  private group(parent: ReferenceRecord, name: string, depth: number): Promise<ReferenceRecord> {
    const wanted = {
      identity: [parent.id, folderKeyOf(name)],
      find: async () => groupIn(await Tree.read(this.api, this.project.id), parent, name),
      make: () => this.add({ key: this.prefix + depth, name, type: 'group', parent }),
    };
    return findOrCreate(this.tools, wanted, this.job.signal);
  }

  private async add(
    fields: NewReference & { key: string; name: string },
  ): Promise<ReferenceRecord> {
    const create = (name: string): Promise<ReferenceRecord> =>
      createReference(this.api, this.project, { ...fields, name });
    const tagged = fields.name + tagOf(fields.key);
    if (this.takenNames.has(fields.name)) return create(tagged);
    this.takenNames.add(fields.name);
    return create(fields.name).catch((error: unknown) => {
      // The name may be in use in another of the owner's projects.
      if (isSourceRefused(error, 409)) return create(tagged);
      throw error;
    });
  }
}

/** A path leaves out references without a name, so the search looks through them. */
function groupIn(tree: Tree, parent: ReferenceRecord, name: string): ReferenceRecord | undefined {
  const reachable = new Set(tree.childrenOf(parent.id));
  for (const reference of reachable) {
    if (!reference.name) for (const child of tree.childrenOf(reference.id)) reachable.add(child);
  }
  const holders = [parent, ...[...reachable].filter((reference) => !reference.name)];
  const isHolder = (id: string): boolean => holders.some((holder) => holder.id === id);
  const groups = filterRecords(
    { items: [...reachable], skipped: tree.skipped },
    (reference) => Boolean(reference.name) && reference.type !== ANCHOR_TYPE,
    (record) => record.at('type') !== ANCHOR_TYPE && record.mayHave('parentReferenceUrn', isHolder),
  );
  return findNamed(groups, name, untaggedName);
}

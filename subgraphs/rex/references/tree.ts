import { groupBy } from '../../../platform/values/collections.js';
import { readable } from '../../../platform/vendor/records.js';
import type { Unreadable } from '../../../platform/vendor/unreadable.js';
import type { RexApi } from '../api.js';
import type { FileRecord } from '../files/types.js';
import type { ReferenceRecord } from './types.js';

/** Holds one project's references, each with its name and its parent. */
export class Tree {
  private readonly byId: Map<string, ReferenceRecord>;
  private readonly byParent: Map<string | null | undefined, ReferenceRecord[]>;

  private constructor(
    readonly references: ReferenceRecord[],
    readonly skipped: Unreadable[],
  ) {
    this.byId = new Map(references.map((reference) => [reference.id, reference]));
    this.byParent = groupBy(references, ({ parentId }) => parentId);
  }

  /**
   * It takes one call, unless REX ignores the projection. Then each reference has to be read by
   * itself.
   */
  static async read(api: RexApi, projectId: string): Promise<Tree> {
    const listed = await api.references.inProject(projectId);
    const references = await Promise.all(
      listed.items.map(async (reference) =>
        reference.parentId === undefined ? api.references.get(reference.id) : reference,
      ),
    );
    return new Tree(
      references.filter((reference) => reference !== null),
      listed.skipped,
    );
  }

  get roots(): ReferenceRecord[] {
    return this.childrenOf(null);
  }

  get(id: string | null | undefined): ReferenceRecord | undefined {
    return id ? this.byId.get(id) : undefined;
  }

  childrenOf(id: string | null): ReferenceRecord[] {
    return this.byParent.get(id) ?? [];
  }

  /**
   * Returns the references from the root down to this one. It stops short where parents form a
   * loop.
   */
  pathTo(id: string | undefined): ReferenceRecord[] {
    const line = new Set<ReferenceRecord>();
    for (let at = this.get(id); at && !line.has(at); at = this.get(at.parentId)) line.add(at);
    return [...line].reverse();
  }

  /** Returns the ids of a reference and of all below it, each before its children's. */
  branchAt(topId: string): string[] {
    const branch = new Set([topId]);
    for (const id of branch) for (const child of this.childrenOf(id)) branch.add(child.id);
    return [...branch];
  }
}

/**
 * Maps each attached file's id to its reference's id. The tree names one file for each reference.
 * The rest are found by asking either each file or each reference, whichever are fewer.
 */
export async function anchorsOf(
  api: RexApi,
  { references }: Tree,
  files: FileRecord[],
): Promise<Map<string, string>> {
  const anchors = new Map<string, string>();
  for (const { id, projectFileUrn } of references) {
    if (projectFileUrn) anchors.set(projectFileUrn, id);
  }
  const unplaced = files.filter(({ id }) => !anchors.has(id));
  const holders = references.filter(({ projectFileUrn }) => projectFileUrn !== null);

  const askFile = async ({ id }: FileRecord): Promise<void> => {
    const reference = await api.references.ofFile(id);
    if (reference) anchors.set(id, reference.id);
  };
  const askReference = async ({ id }: ReferenceRecord): Promise<void> => {
    for (const file of readable(await api.files.attachedTo(id), api.onSkipped))
      anchors.set(file.id, id);
  };
  await Promise.all(
    unplaced.length < holders.length ? unplaced.map(askFile) : holders.map(askReference),
  );
  return anchors;
}

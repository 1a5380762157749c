import { groupBy } from '../../../platform/values/collections.js';
import { type Records, recordsIn } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import type { FileRecord } from '../files/types.js';
import { mayBe } from '../hal/wire.js';
import { anchorsOf, Tree } from '../references/tree.js';
import type { ReferenceRecord } from '../references/types.js';

interface Attachments {
  anchors: Map<string, string>;
  byAnchor: Map<string | undefined, FileRecord[]>;
}

/**
 * Resolves the relations between one project's files and references from the project's lists, each
 * read when first needed, so that no record needs a call of its own. An unreadable record could be
 * related to any other, so if there is one, REX is asked for each relation.
 */
export class ProjectRelations {
  private knownTree?: Promise<Tree>;
  private knownFiles?: Promise<Records<FileRecord> & { byId: Map<string, FileRecord> }>;
  private knownAttachments?: Promise<Attachments | undefined>;

  constructor(
    private readonly api: RexApi,
    private readonly projectId: string,
  ) {}

  files(): Promise<Records<FileRecord> & { byId: Map<string, FileRecord> }> {
    return (this.knownFiles ??= this.api.files.inProject(this.projectId).then((listed) => {
      const byId = new Map(listed.items.map((file) => [file.id, file]));
      return { items: [...byId.values()], skipped: listed.skipped, byId };
    }));
  }

  async file(id: string): Promise<FileRecord | null> {
    const { byId, skipped } = await this.files();
    return (
      byId.get(id) ?? (skipped.some((record) => mayBe(record, id)) ? this.api.files.get(id) : null)
    );
  }

  async parentOf(id: string): Promise<ReferenceRecord | null | undefined> {
    const tree = await this.tree();
    if (tree.skipped.length > 0) return this.api.references.parentOf(id);
    return tree.get(tree.get(id)?.parentId);
  }

  async childrenOf(id: string): Promise<Records<ReferenceRecord>> {
    const tree = await this.tree();
    if (tree.skipped.length > 0) return this.api.references.childrenOf(id);
    return recordsIn(tree.childrenOf(id));
  }

  async filesOn(referenceId: string): Promise<Records<FileRecord>> {
    const known = await this.attachments();
    if (!known) return this.api.files.attachedTo(referenceId);
    return recordsIn(known.byAnchor.get(referenceId) ?? []);
  }

  async referenceOf(fileId: string): Promise<ReferenceRecord | null | undefined> {
    const known = await this.attachments();
    if (!known) return this.api.references.ofFile(fileId);
    return (await this.tree()).get(known.anchors.get(fileId));
  }

  private tree(): Promise<Tree> {
    return (this.knownTree ??= Tree.read(this.api, this.projectId));
  }

  private attachments(): Promise<Attachments | undefined> {
    return (this.knownAttachments ??= this.readAttachments());
  }

  private async readAttachments(): Promise<Attachments | undefined> {
    const [tree, files] = await Promise.all([this.tree(), this.files()]);
    if (tree.skipped.length + files.skipped.length > 0) return undefined;
    const anchors = await anchorsOf(this.api, tree, files.items);
    return { anchors, byAnchor: groupBy(files.items, ({ id }) => anchors.get(id)) };
  }
}

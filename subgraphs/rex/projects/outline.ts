import { groupBy } from '../../../platform/batches.js';
import { readable } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import type { FileRecord } from '../files/wire.js';
import { anchorsOf, Tree } from '../references/tree.js';
import type { ReferenceRecord } from '../references/wire.js';

interface Attachments {
  anchors: Map<string, string>;
  byAnchor: Map<string | undefined, FileRecord[]>;
}

/**
 * How one project's files and references hang together, each part read when first needed.
 * Whatever is reached through a project asks this, and so makes no call of its own for a relation.
 */
export class Outline {
  private knownTree?: Promise<Tree>;
  private knownFiles?: Promise<Map<string, FileRecord>>;
  private knownAttachments?: Promise<Attachments>;

  constructor(
    private readonly api: RexApi,
    private readonly projectId: string,
  ) {}

  tree(): Promise<Tree> {
    return (this.knownTree ??= Tree.read(this.api, this.projectId));
  }

  async files(): Promise<FileRecord[]> {
    return [...(await this.filesById()).values()];
  }

  async file(id: string): Promise<FileRecord | undefined> {
    return (await this.filesById()).get(id);
  }

  async filesOn(referenceId: string): Promise<FileRecord[]> {
    return (await this.attachments()).byAnchor.get(referenceId) ?? [];
  }

  async referenceOf(fileId: string): Promise<ReferenceRecord | undefined> {
    const { anchors } = await this.attachments();
    return (await this.tree()).get(anchors.get(fileId));
  }

  private filesById(): Promise<Map<string, FileRecord>> {
    return (this.knownFiles ??= this.api.files
      .inProject(this.projectId)
      .then((listed) => new Map(readable(listed, this.api.log).map((file) => [file.id, file]))));
  }

  private attachments(): Promise<Attachments> {
    return (this.knownAttachments ??= this.readAttachments());
  }

  private async readAttachments(): Promise<Attachments> {
    const [tree, files] = await Promise.all([this.tree(), this.files()]);
    const anchors = await anchorsOf(this.api, tree, files);
    return { anchors, byAnchor: groupBy(files, ({ id }) => anchors.get(id)) };
  }
}

import DataLoader from 'dataloader';
import { groupBy } from '../../../platform/values/collections.js';
import { isoTime } from '../../../platform/values/times.js';
import { narrow, type Records } from '../../../platform/vendor/records.js';
import { isSourceRefused, unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import type { AccountScope, InAccount } from '../accounts/scope.js';
import { inFull } from '../annotations/client.js';
import type { CintooBlobLink, CintooFile } from '../files/types.js';
import { LiveList } from '../live-list.js';
import type { ProjectPath } from '../routes.js';
import { type Held, Scope } from '../scope.js';
import type { CintooTag } from '../tags/types.js';
import type { CintooUser } from '../users/types.js';
import { WorkzoneTree } from '../workzones/tree.js';
import type { CintooWorkzone } from '../workzones/types.js';
import type { CintooProject } from './types.js';

export type InProject<T> = Held<T, ProjectScope>;

type Zone = InProject<CintooWorkzone>;
type File = InProject<CintooFile>;

export class ProjectScope extends Scope<ProjectPath> {
  private knownTree?: Promise<WorkzoneTree<Zone>>;
  private filesByZone?: Map<unknown, File[]>;
  private readonly tags = new Map<string, Promise<Records<InProject<CintooTag>>>>();
  private readonly links = new DataLoader((names: readonly string[]) => this.sign(names));

  readonly members = new LiveList<InAccount<CintooUser>>('user', {
    all: async () => this.account.holdAll(await this.api.members.list(this.path)),
  });

  readonly workzones: LiveList<Zone> = new LiveList('workzone', {
    all: () => this.tree().then(({ live, skipped }) => ({ items: live, skipped })),
  });

  readonly files: LiveList<File> = new LiveList('file', {
    all: async () => {
      const [tree, files] = await Promise.all([this.tree(), this.api.files.list(this.path)]);
      return narrow(
        this.holdAll(files),
        ({ workzoneId }) => !tree.isDeleted(workzoneId),
        (record) => record.mayHave('workzoneId', (id) => !tree.isDeleted(id)),
      );
    },
  });

  /** Deleted ones included, and with no comments or attachments. */
  readonly annotations = this.list(
    'annotation',
    () => this.api.annotations.list(this.path),
    (id) => this.api.annotations.get(this.path, id),
  );

  readonly annotationsInFull = this.list(
    'annotation',
    () => this.api.annotations.list(this.path, inFull),
    (id) => this.api.annotations.get(this.path, id, inFull),
  );

  readonly tagLists = this.list('tag-list', () => this.api.tags.lists(this.path));

  constructor(
    readonly account: AccountScope,
    projectId: string,
  ) {
    super(account.session, { ...account.path, projectId });
  }

  project(): Promise<InAccount<CintooProject> | null> {
    return this.account.projects.find(this.path.projectId);
  }

  tree(): Promise<WorkzoneTree<Zone>> {
    return (this.knownTree ??= this.api.workzones
      .list(this.path)
      .then((zones) => new WorkzoneTree<Zone>(this.holdAll(zones))));
  }

  /** Where a mutation puts something. It leaves `tree` unread, for the payload to see the change. */
  async idOrRoot(workzoneId: string | null | undefined): Promise<string> {
    if (workzoneId != null) return workzoneId;
    return new WorkzoneTree(await this.api.workzones.list(this.path)).requireRoot().id;
  }

  async filesIn(workzoneId: string): Promise<Records<File>> {
    const { items, skipped } = await this.files.all();
    this.filesByZone ??= groupBy(items, (file) => file.workzoneId);
    return {
      items: this.filesByZone.get(workzoneId) ?? [],
      skipped: skipped.filter((record) => record.mayHave('workzoneId', workzoneId)),
    };
  }

  tagsOf(tagListId: string, afterVersion?: number | null): Promise<Records<InProject<CintooTag>>> {
    const key = `${tagListId} ${afterVersion}`;
    const tags =
      this.tags.get(key) ??
      this.api.tags
        .tags({ ...this.path, tagListId }, { afterVersion })
        .then((all) => this.holdAll(all));
    this.tags.set(key, tags);
    return tags;
  }

  /** A plain member may not look up the account's users, but may list the project's. */
  async user(id: string | null | undefined): Promise<InAccount<CintooUser> | null> {
    try {
      return await this.account.users.find(id);
    } catch (error) {
      if (!isSourceRefused(error, 403)) throw error;
      return unlessRefused(this.members.find(id), 403);
    }
  }

  async link(blobName: string | null | undefined): Promise<CintooBlobLink | null> {
    return blobName ? this.links.load(blobName) : null;
  }

  private async sign(names: readonly string[]): Promise<(CintooBlobLink | null)[]> {
    const askedAt = Date.now();
    const signed = await unlessRefused(this.api.files.signBlobs(this.path, names), 404);
    if (signed) {
      const expiresAt = isoTime(askedAt + signed.expiresIn * 1000);
      const urls = new Map(Object.entries(signed.urls));
      return names.map((name) => urls.get(name)).map((url) => (url ? { url, expiresAt } : null));
    }
    if (names.length === 1) return [null];
    // One missing blob fails the whole call. Halving finds it in a few more.
    const half = Math.ceil(names.length / 2);
    return (
      await Promise.all([this.sign(names.slice(0, half)), this.sign(names.slice(half))])
    ).flat();
  }
}

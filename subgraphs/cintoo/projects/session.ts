import DataLoader from 'dataloader';
import { groupBy } from '../../../platform/values/collections.js';
import { isoTime } from '../../../platform/values/times.js';
import { filterRecords, type Records } from '../../../platform/vendor/records.js';
import { isSourceRefused, unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import type { AccountSession } from '../accounts/session.js';
import { inFull } from '../annotations/client.js';
import type { CintooBlobLink, CintooFile } from '../files/types.js';
import { LiveList } from '../live-list.js';
import { NestedSession } from '../nested-session.js';
import type { ProjectPath } from '../routes.js';
import type { CintooTag } from '../tags/types.js';
import type { CintooUser } from '../users/types.js';
import { WorkzoneTree } from '../workzones/tree.js';
import type { CintooWorkzone } from '../workzones/types.js';
import type { CintooProject } from './types.js';

export class ProjectSession extends NestedSession<ProjectPath> {
  private knownTree?: Promise<WorkzoneTree<CintooWorkzone>>;
  private filesByZone?: Map<unknown, CintooFile[]>;
  private readonly tags = new Map<string, Promise<Records<CintooTag>>>();
  private readonly links = new DataLoader((names: readonly string[]) => this.sign(names));

  readonly members = new LiveList<CintooUser>('user', {
    all: async () => this.account.bindAll(await this.api.members.list(this.path)),
  });

  readonly workzones: LiveList<CintooWorkzone> = new LiveList('workzone', {
    all: () => this.tree().then(({ live, skipped }) => ({ items: live, skipped })),
  });

  readonly files: LiveList<CintooFile> = new LiveList('file', {
    all: async () => {
      const [tree, files] = await Promise.all([this.tree(), this.api.files.list(this.path)]);
      return filterRecords(
        this.bindAll(files),
        ({ workzoneId }) => !tree.isDeleted(workzoneId),
        (record) => record.mayHave('workzoneId', (id) => !tree.isDeleted(id)),
      );
    },
  });

  /** This list includes deleted annotations, and has no comments or attachments. */
  readonly annotations = this.liveList(
    'annotation',
    () => this.api.annotations.list(this.path),
    (id) => this.api.annotations.get(this.path, id),
  );

  readonly annotationsInFull = this.liveList(
    'annotation',
    () => this.api.annotations.list(this.path, inFull),
    (id) => this.api.annotations.get(this.path, id, inFull),
  );

  readonly tagLists = this.liveList('tag-list', () => this.api.tags.lists(this.path));

  readonly measurements = this.liveList('measurement', () => this.api.measurements.list(this.path));

  readonly crops = this.liveList(
    'crop',
    () => this.api.crops.list(this.path),
    (cropId) => this.api.crops.get({ ...this.path, cropId }),
  );

  constructor(
    readonly account: AccountSession,
    projectId: string,
  ) {
    super(account.root, { ...account.path, projectId });
  }

  project(): Promise<CintooProject | null> {
    return this.account.projects.find(this.path.projectId);
  }

  tree(): Promise<WorkzoneTree<CintooWorkzone>> {
    return (this.knownTree ??= this.api.workzones
      .list(this.path)
      .then((zones) => new WorkzoneTree<CintooWorkzone>(this.bindAll(zones))));
  }

  /**
   * Returns the given zone, or else the root. It bypasses `tree`, so that a mutation's payload sees
   * the change.
   */
  async idOrRoot(workzoneId: string | null | undefined): Promise<string> {
    if (workzoneId != null) return workzoneId;
    return new WorkzoneTree(await this.api.workzones.list(this.path)).requireRoot().id;
  }

  async filesIn(workzoneId: string): Promise<Records<CintooFile>> {
    const { items, skipped } = await this.files.all();
    this.filesByZone ??= groupBy(items, (file) => file.workzoneId);
    return {
      items: this.filesByZone.get(workzoneId) ?? [],
      skipped: skipped.filter((record) => record.mayHave('workzoneId', workzoneId)),
    };
  }

  tagsOf(tagListId: string, afterVersion?: number | null): Promise<Records<CintooTag>> {
    const key = `${tagListId} ${afterVersion}`;
    const tags =
      this.tags.get(key) ??
      this.api.tags
        .tags({ ...this.path, tagListId }, { afterVersion })
        .then((all) => this.bindAll(all));
    this.tags.set(key, tags);
    return tags;
  }

  /** A plain member may not look up the account's users, but may list the project's. */
  async user(id: string | null | undefined): Promise<CintooUser | null> {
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
    // One missing blob fails the whole call, so the list is halved until that blob is found.
    const half = Math.ceil(names.length / 2);
    return (
      await Promise.all([this.sign(names.slice(0, half)), this.sign(names.slice(half))])
    ).flat();
  }
}

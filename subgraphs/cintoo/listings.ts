import { z } from 'zod';
import { extensionOf } from '../../platform/files/file-types.js';
import type {
  AssetListing,
  Gap,
  Listing,
  ProjectListing,
  SceneListing,
} from '../../platform/index/listings.js';
import type { PlacedFile } from '../../platform/vendor/adapter.js';
import { isSamePath } from '../../platform/vendor/folder-names.js';
import {
  filterRecords,
  gapsOf,
  lookUp,
  type Records,
  requireAll,
} from '../../platform/vendor/records.js';
import type { SkipHandler } from '../../platform/vendor/skip-handlers.js';
import type { Unbound } from '../../platform/vendor/session.js';
import type { CintooApi } from './api.js';
import { matrixOf } from './files/placement.js';
import type { CintooFile } from './files/types.js';
import type { CintooProject } from './projects/types.js';
import type { ProjectPath } from './routes.js';
import { WorkzoneTree } from './workzones/tree.js';
import type { CintooWorkzone } from './workzones/types.js';

/** The index stores this with each item, so that the adapter can find the item again. */
export interface CintooRef {
  /** On a project that the user may list but not enter, this is the code of Cintoo's refusal. */
  closedBy?: string;
  project: ProjectPath;
  blobName?: string;
  pictureBlobName?: string;
  /** A splat or an uploaded point cloud has the same kind as a scan, but cannot be meshed. */
  isScan?: true;
}

export const recordKey = z.object({ id: z.string() }).transform(({ id }) => id);

/** The kind of a file in any other category is inferred from its name. */
const kindsByCategory = new Map<string, AssetListing['kind']>([
  ['scan', 'POINT_CLOUD'],
  ['gaussian', 'POINT_CLOUD'],
  ['model', 'MODEL'],
  ['geoImage', 'PANORAMA'],
]);

function commonOf(
  {
    id,
    name,
    createdAt,
    updatedAt,
  }: Unbound<CintooProject> | Unbound<CintooWorkzone> | Unbound<CintooFile>,
  project: ProjectPath,
  picture: string | null | undefined,
): Omit<ProjectListing<CintooRef>, 'type'> {
  const ref = { project, pictureBlobName: picture || undefined };
  return { key: id, name, createdAt, updatedAt, hasThumbnail: Boolean(picture), ref };
}

export function projectListing(
  accountId: string,
  project: Unbound<CintooProject>,
): ProjectListing<CintooRef> {
  return {
    ...commonOf(project, { accountId, projectId: project.id }, project.coverBlobName),
    type: 'Project',
    description: project.description || null,
    location: project.location,
  };
}

/** Cintoo keeps the extension apart from the name, but a download needs it. */
export function fileNameOf({ name, blobName }: Unbound<CintooFile>): string {
  const extension = extensionOf(blobName ?? '');
  return extension && !/\.[a-z0-9]*[a-z][a-z0-9]*$/i.test(name) ? `${name}.${extension}` : name;
}

/** Turns one project's work zones and files into scenes and assets. */
export class ProjectContents {
  readonly tree: WorkzoneTree;
  readonly files: Unbound<CintooFile>[];
  /** Holds the zones in which, or below which, something is placed. */
  private readonly filled: Set<string>;

  private constructor(
    private readonly project: ProjectPath,
    private readonly records: {
      zones: Records<Unbound<CintooWorkzone>>;
      files: Records<Unbound<CintooFile>>;
    },
  ) {
    const tree = (this.tree = new WorkzoneTree(records.zones));
    this.files = records.files.items.filter(({ workzoneId }) => !tree.isDeleted(workzoneId));
    const placed = this.files.filter(({ placement, blobName }) => placement && blobName);
    this.filled = new Set(
      placed.flatMap((file) => tree.ancestryOf(file.workzoneId).map(({ id }) => id)),
    );
  }

  static async read(api: CintooApi, project: ProjectPath): Promise<ProjectContents> {
    const [zones, files] = await Promise.all([
      api.workzones.list(project),
      api.files.list(project),
    ]);
    return new ProjectContents(project, { zones, files });
  }

  *listings(): Generator<Listing<CintooRef>> {
    for (const zone of this.tree.live) yield this.scene(zone);
    for (const file of this.files) yield this.asset(file);
  }

  gaps(): Gap[] {
    const { projectId: projectKey } = this.project;
    return [
      ...gapsOf(this.records.zones, { of: 'Scene', projectKey }, recordKey),
      ...gapsOf(this.records.files, { of: 'Asset', projectKey }, recordKey),
    ];
  }

  /**
   * Returns undefined if Cintoo does not list the file yet, and throws if its record is unreadable.
   */
  file(id: string): Unbound<CintooFile> | undefined {
    const files = { items: this.files, skipped: this.records.files.skipped };
    return lookUp(
      files,
      (file) => file.id === id,
      (record) => record.at('id') === id,
    );
  }

  /** Lists the files of one name at a path, and throws if an unreadable record may be another. */
  at(path: string[], name: string): AssetListing<CintooRef>[] {
    const isThere = (workzoneId?: string | null): boolean =>
      isSamePath(this.tree.pathOf(workzoneId), path);
    const files = filterRecords(
      { items: this.files, skipped: this.records.files.skipped },
      (file) => fileNameOf(file) === name && isThere(file.workzoneId),
      (record) =>
        record.mayHave('workzoneId', isThere) &&
        record.mayHave('name', (listed) => name.startsWith(listed)),
    );
    return requireAll(files).map((file) => this.asset(file));
  }

  /**
   * Lists a zone and its ancestors, which are all the scenes that a change in that zone can alter.
   */
  scenesDownTo(workzoneId: string): SceneListing<CintooRef>[] {
    return this.tree.ancestryOf(workzoneId).map((zone) => this.scene(zone));
  }

  placementsIn(zoneId: string, onSkipped: SkipHandler): PlacedFile[] {
    const isWithin = (id: string): boolean => this.tree.isWithin(id, zoneId);
    // The files of an unreadable zone are left out with it.
    onSkipped(this.records.zones.skipped.filter((zone) => zone.mayHave('parentId', isWithin)));
    onSkipped(this.records.files.skipped.filter((file) => file.mayHave('workzoneId', isWithin)));
    return this.files.flatMap(({ id, workzoneId, placement }) =>
      placement && this.tree.isWithin(workzoneId, zoneId)
        ? { fileKey: id, matrix: matrixOf(placement) }
        : [],
    );
  }

  assetsOf(ids: string[]): AssetListing<CintooRef>[] {
    const wanted = new Set(ids);
    return this.files.filter(({ id }) => wanted.has(id)).map((file) => this.asset(file));
  }

  asset(file: Unbound<CintooFile>): AssetListing<CintooRef> {
    const common = commonOf(file, this.project, file.blobPreview);
    const { blobName, size } = file;
    const name = fileNameOf(file);
    const isScan = file.category === 'scan' || undefined;
    return {
      ...common,
      type: 'Asset',
      kind: kindsByCategory.get(file.category),
      projectKeys: [this.project.projectId],
      path: this.tree.pathOf(file.workzoneId),
      metadata: [{ name: 'Category', values: [file.category] }],
      file: blobName ? { ...common, name, size, ref: { ...common.ref, blobName, isScan } } : null,
    };
  }

  private scene(zone: Unbound<CintooWorkzone>): SceneListing<CintooRef> {
    return {
      ...commonOf(zone, this.project, zone.coverBlobName),
      type: 'Scene',
      projectKey: this.project.projectId,
      parentKey: this.tree.ancestryOf(zone.id).at(1)?.id,
      state: this.filled.has(zone.id) ? 'READY' : 'EMPTY',
    };
  }
}

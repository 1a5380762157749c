import { ApiError } from '../../platform/errors/errors.js';
import type { Download } from '../../platform/files/content.js';
import type {
  AssetItem,
  FileItem,
  Item,
  ProjectItem,
  SceneItem,
} from '../../platform/index/items.js';
import type { AssetListing, Gap, Listing, ProjectListing } from '../../platform/index/listings.js';
import type { JobControl } from '../../platform/jobs/job-control.js';
import type {
  CheckResult,
  Delivery,
  OpenOptions,
  Place,
  PlacedFile,
  Refusal,
  SourceTools,
  VendorAdapter,
} from '../../platform/vendor/adapter.js';
import type { OAuthTokens } from '../../platform/vendor/oauth-tokens.js';
import { type SkipHandler, logSkips } from '../../platform/vendor/skip-handlers.js';
import { unlessRefused } from '../../platform/vendor/vendor-errors.js';
import { RexApi } from './api.js';
import { checkRoutes } from './check.js';
import { FileDelivery, type Delivered } from './delivery/file-delivery.js';
import { replaceContent } from './delivery/new-content.js';
import { isOwnAnchor } from './delivery/reference-chain.js';
import { checkContentName } from './files/formats.js';
import { updateFile } from './files/writes.js';
import { errorBody } from './hal/error-body.js';
import { inputRecord } from './hal/ids.js';
import { placementsIn } from './references/placements.js';
import { deleteIfEmpty } from './references/writes.js';
import { tokensOf } from './sign-in.js';
import { assetListing, projectListing, type RexRef } from './sync/listings.js';
import { Indexer } from './sync/indexer.js';
import { walk } from './sync/walk.js';
import type { RexSettings } from './vendor.js';
import { RexWriteCheck } from './write-check.js';

export class RexAdapter implements VendorAdapter<RexRef> {
  readonly modelFormat = 'REX';
  readonly replacesContent = true;
  /** These clients never use the cache, so a write may be built on what they read. */
  readonly api: RexApi;
  readonly indexer: Indexer;
  readonly writeCheck: RexWriteCheck = new RexWriteCheck(this);
  private readonly tokens: OAuthTokens;

  constructor(settings: RexSettings, tools: SourceTools) {
    this.tokens = tokensOf(settings, tools);
    const baseUrl = settings.baseUrl + settings.apiPrefix;
    this.api = new RexApi(
      tools.http({ baseUrl, credentials: this.tokens, errorBody }),
      logSkips(tools.log),
    );
    this.indexer = new Indexer(this.api, tools, () => this.userId());
  }

  /** Returns the user that the source signs in as, who owns what it creates. */
  async userId(): Promise<string> {
    const { user_id } = await this.tokens.reply();
    return typeof user_id === 'string' ? user_id : (await this.api.users.current()).id;
  }

  async *list(signal: AbortSignal): AsyncGenerator<Listing<RexRef> | Gap> {
    yield* walk(this.api.until(signal), await this.userId());
  }

  open({ key, ref }: FileItem<RexRef>, options: OpenOptions): Promise<Download> {
    return this.api.files.download(key, ref.contentHash ?? null, options);
  }

  /** A scene has no picture of its own, and shows its project's. */
  openThumbnail({ type, key, ref }: Item<RexRef>, options: OpenOptions): Promise<Download> {
    return type === 'Asset' || type === 'File'
      ? this.api.files.downloadThumbnail(key, options)
      : this.api.projects.downloadThumbnail(ref.projectId, options);
  }

  placements({ key, ref }: SceneItem<RexRef>, onSkipped: SkipHandler): Promise<PlacedFile[]> {
    return placementsIn(new RexApi(this.api.http.forRequest(), onSkipped), ref.projectId, key);
  }

  async readAsset({ key, ref }: AssetItem<RexRef>): Promise<AssetListing<RexRef> | null> {
    return (await this.indexer.assetsIn(ref.projectId)).find((asset) => asset.key === key) ?? null;
  }

  /** A REX project holds a name only once. A title with no extension gets one in the graph. */
  async namesakes({ project, name }: Place<RexRef>): Promise<AssetListing<RexRef>[]> {
    const assets = await this.indexer.assetsIn(project.key);
    const titled = assets.filter((asset) => asset.name === name);
    return titled.length > 0 ? titled : assets.filter(({ file }) => file?.name === name);
  }

  /** A file's date will not do, since a new name changes it too. */
  contentMarkOf({ ref }: FileItem<RexRef>): string | undefined {
    return ref.contentHash ?? undefined;
  }

  async refusalIn({ name, ref }: ProjectItem<RexRef>): Promise<Refusal | undefined> {
    const message = `At the last sync, the REX project "${name}" was shared with this source's user only to read.`;
    return ref.isReadOnly && { code: 'VENDOR_FORBIDDEN', message };
  }

  checkFile({ name }: { name: string }, field: string): void {
    checkContentName(name, field);
  }

  check(): AsyncIterable<CheckResult> {
    return checkRoutes(this.api, () => this.tokens.refresh().then(() => this.userId()));
  }

  async createProject(fields: {
    name: string;
    description?: string;
  }): Promise<ProjectListing<RexRef>> {
    const { name, description } = fields;
    const ownerId = await this.userId();
    return projectListing(await this.api.projects.create({ name, description, ownerId }));
  }

  async renameAsset(asset: AssetItem<RexRef>, name: string): Promise<AssetListing<RexRef>> {
    const file = await updateFile(this.api, asset.key, { name });
    return assetListing(asset.ref.projectId, file, asset.path);
  }

  async deleteAsset({ key, ref }: AssetItem<RexRef>): Promise<null> {
    await unlessRefused(this.deleteFile(ref.projectId, key), 404);
    return null;
  }

  /**
   * Also deletes the reference that the gateway made for the file, but never one that a user made.
   */
  deleteFile(projectId: string, id: string): Promise<void> {
    const { api, indexer } = this;
    return indexer.change(projectId, async () => {
      const anchor = await api.references.ofFile(id);
      await api.files.delete(id);
      await indexer.remove('Asset', id);
      if (!anchor || !isOwnAnchor(anchor)) return;
      await deleteIfEmpty(api, anchor.id).catch((error: unknown) => {
        // The file is gone, as was asked, and an empty reference shows nothing.
        if (!(error instanceof ApiError)) throw error;
      });
    });
  }

  async putFile(delivery: Delivery<RexRef>, job: JobControl): Promise<Delivered> {
    const { path, name, content, asset } = delivery;
    checkContentName(name, 'name');
    if (asset) return replaceContent(this, asset, { name, content }, job);
    const { projects } = this.api;
    const project = await inputRecord('project', projects, delivery.project.key, 'projectId');
    return new FileDelivery(this, { project, path, name, content }, job).deliver();
  }
}

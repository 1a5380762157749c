import { ApiError } from '../../platform/errors/errors.js';
import type { Download } from '../../platform/files/content.js';
import type { AssetItem, FileItem, Item, SceneItem } from '../../platform/index/items.js';
import type { AssetListing, Gap, Listing, ProjectListing } from '../../platform/index/listings.js';
import type { JobRun } from '../../platform/jobs/handler.js';
import type {
  CheckResult,
  Delivery,
  OpenOptions,
  PlacedFile,
  SourceTools,
  VendorAdapter,
} from '../../platform/vendor/adapter.js';
import type { OAuthTokens } from '../../platform/vendor/oauth-tokens.js';
import { type Reporter, toLog } from '../../platform/vendor/reporters.js';
import { unlessRefused } from '../../platform/vendor/vendor-errors.js';
import { RexApi } from './api.js';
import { checkRoutes } from './check.js';
import { Courier, type Delivered } from './delivery/courier.js';
import { isOwnAnchor } from './delivery/scaffold.js';
import { checkContentName } from './files/formats.js';
import { updateFile } from './files/writes.js';
import { complaint } from './hal/complaint.js';
import { inputRecord } from './hal/ids.js';
import { placementsIn } from './references/placements.js';
import { deleteIfBare } from './references/writes.js';
import { tokensOf } from './sign-in.js';
import { assetListing, projectListing, type RexRef } from './sync/listings.js';
import { Mirror } from './sync/mirror.js';
import { walk } from './sync/walk.js';
import type { RexSettings } from './vendor.js';

export class RexAdapter implements VendorAdapter<RexRef> {
  readonly modelFormat = 'REX';
  /** Never cached, so a write may be built on what it reads. */
  readonly api: RexApi;
  readonly mirror: Mirror;
  private readonly tokens: OAuthTokens;

  constructor(settings: RexSettings, tools: SourceTools) {
    this.tokens = tokensOf(settings, tools);
    const baseUrl = settings.baseUrl + settings.apiPrefix;
    this.api = new RexApi(
      tools.http({ baseUrl, credentials: this.tokens, complaint }),
      toLog(tools.log),
    );
    this.mirror = new Mirror(this.api, tools);
  }

  /** Who the source signs in as: the owner of what it creates, and the subject of its searches. */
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

  placements({ key, ref }: SceneItem<RexRef>, report: Reporter): Promise<PlacedFile[]> {
    return placementsIn(new RexApi(this.api.http.forRequest(), report), ref.projectId, key);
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

  /** It takes along the reference that the gateway made for it, but never one of a user's own. */
  deleteFile(projectId: string, id: string): Promise<void> {
    const { api, mirror } = this;
    return mirror.change(projectId, async () => {
      const anchor = await api.references.ofFile(id);
      await api.files.delete(id);
      await mirror.remove('Asset', id);
      if (!anchor || !isOwnAnchor(anchor)) return;
      await deleteIfBare(api, anchor.id).catch((error: unknown) => {
        // The file is gone, as was asked, and an empty reference shows nothing.
        if (!(error instanceof ApiError)) throw error;
      });
    });
  }

  async putFile(delivery: Delivery<RexRef>, job: JobRun): Promise<Delivered> {
    const { path, name, content } = delivery;
    checkContentName(name, 'name');
    const { projects } = this.api;
    const project = await inputRecord('project', projects, delivery.project.key, 'projectId');
    return new Courier(this, { project, path, name, content }, job).deliver();
  }
}

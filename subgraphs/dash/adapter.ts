import { z } from 'zod';
import { UserError } from '../../platform/errors/errors.js';
import type { Download } from '../../platform/files/content.js';
import type { AssetItem, FileItem, Item, ProjectItem } from '../../platform/index/items.js';
import type {
  AssetListing,
  FileListing,
  Gap,
  Listing,
  ProjectListing,
} from '../../platform/index/listings.js';
import type { JobControl } from '../../platform/jobs/job-control.js';
import type {
  CheckResult,
  Delivery,
  OpenOptions,
  Place,
  Refusal,
  SourceTools,
  VendorAdapter,
} from '../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { readable } from '../../platform/vendor/records.js';
import { type SkipHandler, logSkips } from '../../platform/vendor/skip-handlers.js';
import { SourceRefusedError } from '../../platform/vendor/vendor-errors.js';
import { moveToBin, retitle } from './assets/changes.js';
import { type DashRef, fileListing, listingsOf, projectListing } from './assets/listing.js';
import { moveWithin } from './assets/move.js';
import { namesakesAt } from './assets/namesakes.js';
import { Originals } from './assets/originals.js';
import { listEverything } from './assets/sync.js';
import { checkRoutes } from './check.js';
import { folderPathOf } from './fields/folders.js';
import { DeepPages } from './search/deep-pages.js';
import { DashSession } from './session.js';
import { SignIn } from './sign-in.js';
import { checkNotEmpty, deliver } from './uploads/delivery.js';
import type { DashSettings } from './vendor.js';
import { DashWriteCheck } from './write-check.js';

const errorBody = z
  .object({ message: z.string().nullish(), error: z.string().nullish() })
  .transform(({ message, error }) => ({ message: message ?? error }));

const WEEK_MS = 7 * 86_400_000;

export class DashAdapter implements VendorAdapter<DashRef> {
  readonly keepsVersions = true;
  readonly replacesContent = true;
  readonly login: SignIn;
  readonly http: VendorHttp;
  readonly deepPages = new DeepPages();
  readonly writeCheck: DashWriteCheck = new DashWriteCheck(this);
  private readonly originals = new Originals(this);

  constructor(
    readonly settings: DashSettings,
    readonly tools: SourceTools<DashRef>,
  ) {
    this.login = new SignIn(settings, tools);
    this.http = tools.http({
      baseUrl: settings.baseUrl,
      credentials: this.login.tokens,
      errorBody,
    });
  }

  /** Opens a session that has loaded nothing yet and reads from no cache. */
  session(signal?: AbortSignal, onSkipped = logSkips(this.tools.log)): DashSession {
    return new DashSession(this, signal ? this.http.until(signal) : this.http, onSkipped);
  }

  list(signal: AbortSignal): AsyncIterable<Listing<DashRef> | Gap> {
    return listEverything(this.session(signal));
  }

  async isGone({ key }: AssetItem, signal: AbortSignal): Promise<boolean> {
    return (await this.session(signal).assets.find(key)) === null;
  }

  open(file: FileItem<DashRef>, options: OpenOptions): Promise<Download> {
    return this.originals.open(file, options);
  }

  /** Preview URLs expire, so each is asked for when it is needed. */
  async openThumbnail(item: Item<DashRef>, options: OpenOptions): Promise<Download> {
    const { assets } = this.session(options.signal);
    const file = item.ref
      ? await assets.version(item.ref.assetId, item.key)
      : (await assets.find(item.key))?.file;
    if (file?.previewUrl)
      return this.http.download(file.previewUrl, { ...options, anonymous: true });
    throw new SourceRefusedError(this.http.source, 404, {
      message: `"${item.name}" has no preview.`,
    });
  }

  async versions(
    { key, currentFileId }: AssetItem,
    onSkipped: SkipHandler,
  ): Promise<FileListing<DashRef>[]> {
    const isCurrent = (id: string): boolean => this.tools.index.idOf('File', id) === currentFileId;
    return readable(await this.session().assets.versions(key, isCurrent), onSkipped).map(
      fileListing,
    );
  }

  async readAsset({ key }: AssetItem, signal: AbortSignal): Promise<AssetListing<DashRef> | null> {
    const session = this.session(signal);
    const asset = await session.assets.find(key);
    return asset && (await listingsOf(session, asset))[0];
  }

  namesakes(place: Place<DashRef>, signal: AbortSignal): Promise<AssetListing<DashRef>[]> {
    return namesakesAt(this.session(signal), place);
  }

  /** A new asset is uploaded by its path, which has no way to spell a slash in a folder's name. */
  async refusalIn({ name }: ProjectItem, write: keyof VendorAdapter): Promise<Refusal | undefined> {
    if (write !== 'putFile' || !name.includes('/')) return undefined;
    const message = `Dash cannot upload to "${name}", a folder with a slash in its name.`;
    return { code: 'INVALID_INPUT', message };
  }

  checkFile({ size }: { size?: number }, field: string): void {
    checkNotEmpty(size, [field]);
  }

  check(): AsyncIterable<CheckResult> {
    return checkRoutes(this.session());
  }

  /** Dash does not say how long an idle refresh token lasts. */
  keepAlive(): Promise<void> {
    return this.login.tokens.refreshIfOlderThan(WEEK_MS);
  }

  /** A folder has a name and nothing else, so a description has nowhere to go. */
  async createProject({ name }: { name: string }): Promise<ProjectListing<DashRef>> {
    if (name.includes('/')) {
      throw new UserError(
        'INVALID_INPUT',
        'Dash cannot upload to a folder with a slash in its name.',
        ['name'],
      );
    }
    const { fields, options } = this.session();
    const level = { fieldId: await fields.folderFieldId(), parentId: null };
    return projectListing(
      await options.create({ ...level, value: name, position: await options.count(level) }),
    );
  }

  async renameAsset({ key }: AssetItem, name: string): Promise<AssetListing<DashRef>> {
    const session = this.session();
    return (await listingsOf(session, await retitle(session, key, name)))[0];
  }

  async moveAsset(
    { key }: AssetItem,
    { project, path }: Omit<Place, 'name'>,
  ): Promise<AssetListing<DashRef>> {
    const session = this.session();
    return (await listingsOf(session, await moveWithin(session, key, project.key, path)))[0];
  }

  async deleteAsset({ key }: AssetItem): Promise<AssetListing<DashRef> | null> {
    const session = this.session();
    const binned = await moveToBin(session, key);
    return binned && (await listingsOf(session, binned))[0];
  }

  async putFile(
    { project, path, name, content, asset }: Delivery<DashRef>,
    job: JobControl,
  ): Promise<[AssetListing<DashRef>, ...Listing<DashRef>[]]> {
    const session = this.session(job.signal);
    const place = asset
      ? { assetId: asset.key }
      : { folders: [...(await folderPathOf(session, project.key)), ...path] };
    return listingsOf(session, await deliver(session, { ...place, name, content }, job));
  }
}

import { contentOf, seededUuid, type Server } from '../kit/index.js';
import { measure, type AssetFile } from './account/asset-file.js';
import { AssetStore, type Asset, type LifecycleState } from './account/asset-store.js';
import { Jobs } from './account/jobs.js';
import { OptionTree, type FieldOption } from './account/option-tree.js';
import type * as Records from './account/records.js';
import { Scrolls } from './account/scrolls.js';
import { Tokens } from './account/tokens.js';
import type { Preset } from './account/transformations.js';
import type { MediaLinks } from './media-host.js';
import {
  standardFields,
  standardIntegration,
  standardPresets,
  standardUsers,
} from './seed/configuration.js';

export interface NewFile {
  /** This is the filename. */
  name: string;
  data?: Uint8Array | string;
  mediaType?: string;
  /** This is reported in place of the true size, to stand for a file too large to hold. */
  size?: number;
  dateAdded?: Date;
}

export interface NewAsset extends NewFile {
  folderIds?: string[];
  title?: string;
  /** The default is `LIVE`. */
  state?: LifecycleState;
}

const byId = <T extends { id: string }>(records: T[]): Map<string, T> =>
  new Map(records.map((record) => [record.id, record]));

/** Holds one Dash account. Its methods change it as someone in Dash's own web app would. */
export class DashState {
  /** Where the docs and real clients saw different shapes, this switches to the alternative. */
  variantShapes = false;
  /** No source shows the key of a `BY_IDS` selector. The stand-in refuses the other one. */
  selectorKey: 'ids' | 'assetIds' = 'ids';

  readonly accountId = seededUuid('dash', 'account');
  readonly subdomain = 'sitegraph-demo';
  integration: Records.Integration | null = standardIntegration();
  corebook: { enabled: boolean; corebookUrl?: string } = { enabled: false };

  readonly fields = byId(standardFields());
  readonly folderField = this.field('Folders');
  readonly titleField = this.field('Title');
  readonly options = new OptionTree();
  readonly assets = new AssetStore();
  readonly users = byId(standardUsers());
  /** The configured refresh token signs in as this user. */
  readonly admin = [...this.users.values()][0];
  readonly groups = new Map<string, Records.Group>();
  readonly presets: Map<string, Preset> = byId(standardPresets());
  readonly collections = new Map<string, Records.Collection>();
  readonly portals = new Map<string, Records.Portal>();
  readonly savedSearches = new Map<string, Records.SavedSearch>();
  readonly cropAreas = new Map<string, Records.CropArea>();
  readonly embeddableLinks = new Map<string, Records.EmbeddableLink>();
  readonly downloadEvents: Records.DownloadEvent[] = [];
  /** Collects the emails that Dash would have sent. */
  readonly emails: Records.Email[] = [];

  readonly jobs = new Jobs(this.accountId);
  readonly scrolls = new Scrolls();
  readonly tokens: Tokens;
  private idsGiven = 0;

  constructor(
    issuedTokens: Server['tokens'],
    readonly media: MediaLinks,
  ) {
    this.tokens = new Tokens(issuedTokens);
  }

  /** Returns the same ids in the same order on every run. */
  newId(): string {
    return seededUuid('dash', this.idsGiven++);
  }

  field(name: string): Records.Field {
    const field = [...this.fields.values()].find((known) => known.name === name);
    if (!field) throw new Error(`The Dash sandbox has no field named ${name}.`);
    return field;
  }

  /**
   * Returns the id of the option that `path` leads to. Whatever is missing on the way is created.
   */
  optionAt(field: Records.Field, path: readonly string[], parentId: string | null = null): string {
    const [value, ...below] = path;
    const { id } =
      this.options.child(field.id, parentId, value) ??
      this.options.add({ id: this.newId(), fieldId: field.id, value, parentId });
    return below.length > 0 ? this.optionAt(field, below, id) : id;
  }

  /** Returns the folder's id, or that of the one already there by that name. */
  addFolder(name: string, parentId: string | null = null): string {
    return this.optionAt(this.folderField, [name], parentId && this.folder(parentId).id);
  }

  renameFolder(id: string, name: string): void {
    this.folder(id).value = name;
  }

  /** Moves a folder. A null parent means the top level. */
  moveFolder(id: string, parentId: string | null): void {
    this.options.move(this.folder(id), parentId && this.folder(parentId).id);
  }

  /**
   * Removes a folder and its subfolders. Their assets stay, in whatever other folders they have.
   */
  removeFolder(id: string): void {
    this.options.remove(this.folder(id));
  }

  /** Adds a new asset as an upload begins it: staged, with no file. */
  stageAsset(folderIds: readonly string[], stagedBy = this.admin.id, at = Date.now()): Asset {
    return this.assets.add({
      id: this.newId(),
      state: 'STAGED',
      stagedBy,
      dateStaged: at,
      dateLastModified: at,
      metadataVersion: 1,
      values: { [this.folderField.id]: folderIds.map((id) => this.folder(id).id) },
      files: [],
      collectionIds: [],
      downloadCount: 0,
    });
  }

  /** Returns the asset's id. */
  addAsset({ folderIds = [], title, state = 'LIVE', ...file }: NewAsset): string {
    const { id } = this.stageAsset(folderIds);
    this.replaceFile(id, file);
    if (title !== undefined) this.setValues(id, this.titleField, [title]);
    this.setLifecycle(id, state);
    return id;
  }

  /** Returns the first asset whose current file has this name, ignoring generated ones. */
  assetNamed(filename: string): Asset {
    const asset = this.assets.list().find(({ files }) => files.at(-1)?.filename === filename);
    if (!asset) throw new Error(`The Dash sandbox has no asset whose file is named ${filename}.`);
    return asset;
  }

  /** Renames an asset's current file, and its title if it has one. */
  renameAsset(id: string, name: string): void {
    const asset = this.assets.edit(id);
    for (const file of asset.files.slice(-1)) file.filename = name;
    const titled = this.valuesOf(asset, this.titleField).length > 0;
    this.setValues(id, this.titleField, titled ? [name] : []);
  }

  moveAsset(id: string, folderIds: readonly string[]): void {
    this.setValues(
      id,
      this.folderField,
      folderIds.map((folderId) => this.folder(folderId).id),
    );
  }

  /** Adds a version. As at Dash, the asset's `dateLastModified` does not show it. */
  replaceFile(id: string, file: NewFile): AssetFile {
    const { name, data = name, mediaType = 'application/octet-stream', size, dateAdded } = file;
    const bytes = Buffer.from(data);
    const added = {
      ...measure(contentOf(name, mediaType, bytes), bytes),
      id: this.newId(),
      dateAdded: dateAdded?.getTime() ?? Date.now(),
      size: size ?? bytes.length,
    };
    this.assets.edit(id).files.push(added);
    return added;
  }

  /**
   * Deletes an asset permanently, with its files and public links. `setLifecycle(id, 'BINNED')` can
   * be undone.
   */
  removeAsset(id: string): void {
    this.assets.remove(id);
    for (const link of this.embeddableLinks.values()) {
      if (link.assetId === id) this.revokeLink(link);
    }
  }

  revokeLink(link: Records.EmbeddableLink): void {
    link.status = 'REVOKED';
    link.fileStatus = 'DELETED';
    this.media.published.delete(link.id);
  }

  setLifecycle(id: string, state: LifecycleState, at = Date.now()): void {
    const asset = this.assets.edit(id);
    asset.state = state;
    asset.dateLastModified = at;
    if (state === 'PENDING_APPROVAL') asset.datePendingApproval = at;
    if (state === 'LIVE' || state === 'BINNED') asset.dateLive ??= at;
  }

  /** Returns a field's values, which are option ids if the field has fixed options. */
  valuesOf(asset: Asset, field: Records.Field): readonly string[] {
    const values = asset.values[field.id] ?? [];
    return field.hasFixedOptions ? values.filter((id) => this.options.get(id)) : values;
  }

  setValues(id: string, field: Records.Field, values: readonly string[]): void {
    const asset = this.assets.edit(id);
    asset.values = { ...asset.values, [field.id]: values };
    asset.metadataVersion++;
    asset.dateLastModified = Date.now();
  }

  private folder(id: string): FieldOption {
    const folder = this.options.get(id);
    if (folder?.fieldId === this.folderField.id) return folder;
    throw new Error(`The Dash sandbox has no folder with the id ${id}.`);
  }
}

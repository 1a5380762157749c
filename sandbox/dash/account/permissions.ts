import { found, forbidUnless } from '../errors.js';
import type { DashState } from '../state.js';
import type { Asset } from './asset-store.js';
import type { Group, Portal, User } from './records.js';

export type AssetAction =
  | 'VIEW_ASSET'
  | 'DOWNLOAD_ASSET'
  | 'EDIT_ASSET'
  | 'DELETE_ASSET'
  | 'SEND_ASSET_FOR_APPROVAL'
  | 'PROMOTE_ASSET_TO_LIVE'
  | 'BIN_ASSET';

const viewing: AssetAction[] = ['VIEW_ASSET'];
const downloading: AssetAction[] = [...viewing, 'DOWNLOAD_ASSET'];
const editing: AssetAction[] = [...downloading, 'EDIT_ASSET'];
const owning: AssetAction[] = [...editing, 'DELETE_ASSET'];
const administering: Record<Asset['state'], AssetAction[]> = {
  STAGED: [...owning, 'SEND_ASSET_FOR_APPROVAL', 'PROMOTE_ASSET_TO_LIVE'],
  PENDING_APPROVAL: [...owning, 'PROMOTE_ASSET_TO_LIVE'],
  LIVE: [...owning, 'BIN_ASSET'],
  BINNED: [...owning, 'PROMOTE_ASSET_TO_LIVE'],
};

/** Represents a token's subject, a user or a portal's visitor, and decides what they may do. */
export class Caller {
  private constructor(
    private readonly state: DashState,
    readonly id: string,
    readonly user?: User,
    private readonly portal?: Portal,
  ) {}

  /** Returns undefined once the user or portal has been deleted. */
  static of(state: DashState, id: string): Caller | undefined {
    const user = state.users.get(id);
    const portal = state.portals.get(id);
    return user || portal ? new Caller(state, id, user, portal) : undefined;
  }

  get isAdmin(): boolean {
    return this.user?.isAdmin ?? false;
  }

  get contributes(): boolean {
    return this.isAdmin || this.groups().some((group) => group.contributes);
  }

  requireUser(): User {
    forbidUnless(this.user !== undefined);
    return found(this.user, 'User');
  }

  actionsOn(asset: Asset): readonly AssetAction[] {
    if (this.isAdmin) return administering[asset.state];
    if (asset.state === 'STAGED' && asset.stagedBy === this.id) {
      return [...owning, 'SEND_ASSET_FOR_APPROVAL'];
    }
    if (asset.state !== 'LIVE') return [];

    const folderIds = this.state.valuesOf(asset, this.state.folderField);
    if (this.portal) {
      if (!this.within(folderIds, this.portal.whitelistedFolderFieldOptionIds)) return [];
      return this.portal.assetPermittedActions === 'VIEW' ? viewing : downloading;
    }
    const groups = this.groups().filter((group) => this.within(folderIds, group.folderIds));
    if (groups.length === 0) return [];
    return groups.some((group) => group.contributes) ? editing : downloading;
  }

  may(action: AssetAction, asset: Asset): boolean {
    return this.actionsOn(asset).includes(action);
  }

  /**
   * Returns the asset. It throws a 404 if the caller cannot see it, and a 403 if they may not take
   * `action`.
   */
  asset(id: string, action: AssetAction = 'VIEW_ASSET'): Asset {
    const stored = this.state.assets.get(id);
    const asset = found(stored && this.may('VIEW_ASSET', stored) ? stored : undefined, 'Asset');
    forbidUnless(this.may(action, asset));
    return asset;
  }

  /** A whitelisted folder is visible, and so are its descendants and its ancestors. */
  seesFolder(id: string): boolean {
    if (this.isAdmin) return true;
    const whitelists = this.portal
      ? [this.portal.whitelistedFolderFieldOptionIds]
      : this.groups().map((group) => group.folderIds);
    return whitelists.some((list) => this.within([id], list) || this.within(list ?? [], [id]));
  }

  private groups(): Group[] {
    return this.user?.groupIds.flatMap((id) => this.state.groups.get(id) ?? []) ?? [];
  }

  private within(folderIds: readonly string[], roots: readonly string[] | null): boolean {
    if (roots === null) return true;
    return folderIds.some((id) =>
      this.state.options.ancestry(id).some((folder) => roots.includes(folder.id)),
    );
  }
}

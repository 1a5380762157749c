import type { Building } from '../../buildings/index.js';
import { seededDate } from '../../kit/index.js';
import type { Asset } from '../account/asset-store.js';
import type { Portal, User } from '../account/records.js';
import type { DashState } from '../state.js';

/** This is a PNG of one grey pixel. */
const cropPreview =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==';

/** Adds the ways in which people reach the library: groups, portals, collections and searches. */
export function seedSharing(
  state: DashState,
  buildings: readonly Building[],
  projectIds: Record<string, string>,
): void {
  const [, photographer, marketing, client] = state.users.values();
  const folderIds = Object.values(projectIds);
  addGroup(state, 'Contributors', photographer, true, null);
  addGroup(state, 'Marketing', marketing, false, null);
  addGroup(state, 'Clients', client, false, folderIds.slice(0, 1));
  if (buildings.length === 0) return;

  const [{ name, key }] = buildings;
  const imageFolders = folderIds.map((id) => state.addFolder('Images', id));
  addPortal(state, 'Press room', 'press', imageFolders);
  Object.assign(addPortal(state, `${name} client portal`, key, folderIds.slice(0, 1)), {
    passcode: 'topping-out',
    assetPermittedActions: 'VIEW',
  } satisfies Partial<Portal>);

  const assets = state.assets.list();
  const images = assets.filter(({ files }) => files.at(-1)?.picture);
  addCollection(state, 'Press kit', marketing, images, 'K7PQ2/press-kit');
  addCollection(
    state,
    'Design review',
    photographer,
    assets.filter(({ files }) => files.length > 1),
  );
  addSavedSearch(state, 'Newest images', 'FILE_TYPE', 'IMAGE');
  addSavedSearch(state, 'Waiting for approval', 'LIFECYCLE_STATE', 'PENDING_APPROVAL');
  for (const [index, image] of images.entries()) {
    addDownload(state, image, index % 3 === 0 ? photographer : marketing, index);
  }
  for (const image of images.slice(0, 1)) addCropArea(state, image);
}

function addGroup(
  state: DashState,
  name: string,
  member: User,
  contributes: boolean,
  folderIds: string[] | null,
): void {
  const id = state.newId();
  state.groups.set(id, { id, name, contributes, folderIds });
  member.groupIds.push(id);
}

function addPortal(state: DashState, name: string, slug: string, folderIds: string[]): Portal {
  const portal: Portal = {
    id: state.newId(),
    name,
    currentSlug: slug,
    slugs: [slug, `${slug}-preview`],
    whitelistedFolderFieldOptionIds: folderIds,
    welcomeMessage: { title: name, body: 'Everything here is the latest approved version.' },
    showRecentlyAddedAssets: true,
    passcode: null,
    assetPermittedActions: 'VIEW_AND_DOWNLOAD',
  };
  state.portals.set(portal.id, portal);
  return portal;
}

function addCollection(
  state: DashState,
  name: string,
  member: User,
  assets: Asset[],
  slug?: string,
): void {
  const id = state.newId();
  state.collections.set(id, {
    id,
    name,
    creatorId: state.admin.id,
    dateCreated: seededDate(150).getTime(),
    collaborators: [state.admin, member].map((user) => ({ id: state.newId(), userId: user.id })),
    share: slug
      ? {
          id: state.newId(),
          currentSlug: slug,
          slugs: [slug],
          expiry: null,
          assetPermittedActions: 'VIEW',
        }
      : null,
  });
  for (const asset of assets) asset.collectionIds.push(id);
}

function addSavedSearch(state: DashState, name: string, fieldName: string, value: string): void {
  const id = state.newId();
  state.savedSearches.set(id, {
    id,
    creatorId: state.admin.id,
    name,
    emailUserOnNewUploads: false,
    criterion: { type: 'FIELD_EQUALS', field: { type: 'FIXED', fieldName }, value },
    sorts: [{ field: { type: 'FIXED', fieldName: 'DATE_STAGED' }, order: 'DESC' }],
  });
}

function addDownload(state: DashState, image: Asset, user: User, index: number): void {
  const presets = [...state.presets.values()];
  const preset = presets[index % presets.length];
  image.downloadCount++;
  state.downloadEvents.push({
    id: state.newId(),
    assetId: image.id,
    assetFileId: image.files[0].id,
    dateTime: seededDate(160 + index).getTime(),
    downloadType: 'PRESET',
    downloadDescription: preset.name,
    downloadPresetId: preset.id,
    userData: { type: 'ACCOUNT_USER', userId: user.id, userEmail: user.email },
  });
}

function addCropArea(state: DashState, image: Asset): void {
  const [, , square] = state.presets.values();
  const id = state.newId();
  state.cropAreas.set(id, {
    id,
    assetId: image.id,
    presetId: square.id,
    cropParameters: { x: 40, y: 10, width: 160, height: 160 },
    previewUri: cropPreview,
  });
}

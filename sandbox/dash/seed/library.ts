import type { Building, BuildingFile } from '../../buildings/index.js';
import { contentOf, generatedAsset, generatedContent, seededDate } from '../../kit/index.js';
import { measure } from '../account/asset-file.js';
import type { Asset } from '../account/asset-store.js';
import type { DashState, NewAsset } from '../state.js';

const hourMs = 3_600_000;

/** A model's materials stay beside it, which is where its readers look for them. */
const folderNames: Record<BuildingFile['kind'], string> = {
  model: 'Models',
  material: 'Models',
  pointCloud: 'Scans',
  image: 'Images',
  document: 'Documents',
};

/** Fills the account with folders and assets. Returns each building's top-level folder by key. */
export async function seedLibrary(
  state: DashState,
  buildings: readonly Building[],
  size: number,
): Promise<Record<string, string>> {
  for (const rights of ['Approved for press', 'Client only', 'Internal']) {
    state.optionAt(state.field('Usage rights'), [rights]);
  }
  const folderIds = buildings.map(({ projectNames }) => state.addFolder(projectNames.dash));
  await Promise.all(buildings.flatMap(({ files }) => files.dash.map((file) => file.bytes())));
  for (const [index, building] of buildings.entries()) {
    for (const file of building.files.dash) await addFile(state, building, folderIds[index], file);
  }
  if (buildings.length > 0) addEdgeCases(state, folderIds);
  if (size > 0) await addGenerated(state, folderIds, size);
  return Object.fromEntries(buildings.map(({ key }, index) => [key, folderIds[index]]));
}

async function addFile(
  state: DashState,
  { address, location }: Building,
  projectId: string,
  file: BuildingFile,
): Promise<void> {
  const isImage = file.kind === 'image';
  const path = [folderNames[file.kind], ...(isImage && file.floor ? ['Floor plans'] : [])];
  const created = file.createdAt.getTime();
  const asset = state.stageAsset(
    [state.optionAt(state.folderField, path, projectId)],
    undefined,
    created,
  );

  const bytes = await file.bytes();
  if (file.earlier) {
    const data = await file.earlier();
    const draft = measure(contentOf(file.name, file.mediaType, data), data);
    asset.files.push({ ...draft, id: state.newId(), dateAdded: created });
  }
  asset.files.push({
    ...measure(file, bytes),
    id: state.newId(),
    dateAdded: file.earlier ? created + hourMs : created,
    picture: file.dimensions,
    preview: isImage ? file : file.preview,
    gpsLocation: isImage && !file.floor ? location : undefined,
  });

  const set = (name: string, ...values: string[]) =>
    state.setValues(asset.id, state.field(name), values);
  const pick = (name: string, ...option: string[]) =>
    set(name, state.optionAt(state.field(name), option));
  set('Title', file.title);
  set('Description', file.description);
  set('Tags', address.city, folderNames[file.kind], ...(file.floor ? [file.floor] : []));
  set('Date created', file.createdAt.toISOString().slice(0, 10));
  pick('Usage rights', isImage ? 'Approved for press' : 'Client only');
  pick('Location', address.country, address.city);
  state.setLifecycle(asset.id, 'LIVE', created + 2 * hourMs);
}

/**
 * Adds the edge cases of a real library: drafts, leftovers, and files in two folders or in none.
 */
function addEdgeCases(state: DashState, projectIds: string[]): void {
  const [documents, ...others] = projectIds.map((id) => state.addFolder('Documents', id));
  let day = 140;

  function note(name: string, text: string, rest: Partial<NewAsset> = {}): Asset {
    const { folderIds = [documents], state: lifecycle = 'LIVE' } = rest;
    const dateAdded = seededDate(day++, 0.68);
    const asset = state.stageAsset(folderIds, undefined, dateAdded.getTime());
    state.replaceFile(asset.id, { name, data: `${text}\n`, mediaType: 'text/plain', dateAdded });
    state.setLifecycle(asset.id, lifecycle, dateAdded.getTime());
    return asset;
  }

  note('Photography brief.txt', 'Shoot each façade before ten, with no cars in view.', {
    folderIds: [documents, ...others.slice(0, 1)],
  }).commentCount = 2;
  note('House style.txt', 'Credit the studio under every picture.', { folderIds: [] });
  note('Site notes.txt', 'The scaffold on the north side comes down on Friday.');
  note('Site notes.txt', 'The lobby floor is protected until handover.');
  note('Press release draft.txt', 'The building opens in the spring.', { state: 'STAGED' });
  note('Old signage schedule.txt', 'Superseded by the wayfinding package.', { state: 'BINNED' });
  note('Snag list.txt', 'The terrace door sticks.', { state: 'PENDING_APPROVAL' }).origin = {
    type: 'GUEST_UPLOAD',
    guestUploadId: state.newId(),
  };
  // This upload was begun and never finished.
  state.stageAsset([documents], undefined, seededDate(day).getTime());
}

/** Shares `count` small models out among a Parts folder in each building. */
async function addGenerated(state: DashState, projectIds: string[], count: number): Promise<void> {
  const { size, checksum, fileType, content } = measure(
    generatedContent,
    await generatedContent.bytes(),
  );
  const places = projectIds.map((id) => ({
    [state.folderField.id]: [state.addFolder('Parts', id)],
  }));
  const first = state.assets.length;
  state.assets.addGenerated(count, (position, id) => {
    const index = position - first;
    const { name: filename, createdAt } = generatedAsset(index);
    const created = createdAt.getTime();
    return {
      id,
      position,
      state: 'LIVE',
      stagedBy: state.admin.id,
      dateStaged: created,
      dateLive: created,
      dateLastModified: created,
      metadataVersion: 1,
      values: places[index % places.length] ?? {},
      // The file has its asset's id: Dash's ids are not unique across types.
      files: [{ id, filename, dateAdded: created, size, checksum, fileType, content }],
      collectionIds: [],
      downloadCount: 0,
    };
  });
}

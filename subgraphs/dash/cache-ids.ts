import { cacheIdOf } from '../../platform/graph/index.js';
import { DashAsset, DashAssetFile } from './assets/types.js';
import { DashCollection } from './collections/types.js';
import { DashCropArea } from './crop-areas/types.js';
import { DashDownloadEvent } from './downloads/types.js';
import { DashField, DashFieldOption, DashFieldView, DashSearchFilter } from './fields/types.js';
import { DashEmbeddableLink } from './links/types.js';
import { DashPortal } from './portals/types.js';
import { DashSavedSearch } from './saved-searches/types.js';
import { DashPreset } from './transformations/types.js';
import { DashGroup, DashUser } from './users/types.js';

/**
 * Dash's ids are not unique across types, so each type gets an `id` that is unique in the graph.
 */
export const cacheIdResolvers = [
  cacheIdOf(DashAsset, ({ session, assetId }) => [session.name, assetId]),
  cacheIdOf(DashAssetFile, ({ session, assetFileId }) => [session.name, assetFileId]),
  cacheIdOf(DashCollection, ({ session, collectionId }) => [session.name, collectionId]),
  cacheIdOf(DashCropArea, ({ session, cropAreaId }) => [session.name, cropAreaId]),
  cacheIdOf(DashDownloadEvent, ({ session, eventId }) => [session.name, eventId]),
  cacheIdOf(DashField, ({ session, fieldId }) => [session.name, fieldId]),
  cacheIdOf(DashFieldOption, ({ session, optionId }) => [session.name, optionId]),
  cacheIdOf(DashFieldView, ({ session, fieldViewId }) => [session.name, fieldViewId]),
  cacheIdOf(DashSearchFilter, ({ session, filterId }) => [session.name, filterId]),
  cacheIdOf(DashEmbeddableLink, ({ session, linkId }) => [session.name, linkId]),
  cacheIdOf(DashPortal, ({ session, portalId }) => [session.name, portalId]),
  cacheIdOf(DashSavedSearch, ({ session, savedSearchId }) => [session.name, savedSearchId]),
  cacheIdOf(DashPreset, ({ session, presetId }) => [session.name, presetId]),
  cacheIdOf(DashGroup, ({ session, groupId }) => [session.name, groupId]),
  cacheIdOf(DashUser, ({ session, userId }) => [session.name, userId]),
];

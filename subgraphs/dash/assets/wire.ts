import { z } from 'zod';
import { timestamp } from '../../../platform/values/times.js';
import { type Bare, renaming } from '../record.js';
import { type DashAsset, DashLifecycleState } from './types.js';

/** Dash writes a media type in three ways. This turns each into text such as `image/jpeg`. */
export const mediaTypeWire = z.union([
  z.string(),
  z
    .object({
      type: z.string().nullish(),
      subType: z.string().nullish(),
      subtype: z.string().nullish(),
    })
    .transform(({ type, subType, subtype }) => `${type ?? '*'}/${subType ?? subtype ?? '*'}`),
]);

export const fileWire = z
  .object({
    id: z.string(),
    assetId: z.string(),
    filename: z.string(),
    size: z.number(),
    checksum: z.string().toLowerCase().nullish(),
    dateAdded: timestamp,
    fileType: z.string().nullish(),
    mediaType: mediaTypeWire.nullish(),
    dimensions: z.object({ width: z.number(), height: z.number() }).nullish(),
    orientation: z.string().nullish(),
    orientationTransformation: z.string().nullish(),
    duration: z.number().nullish(),
    usesTransparency: z.boolean().nullish(),
    gpsLocation: z.object({ latitude: z.number(), longitude: z.number() }).nullish(),
    previewUrl: z.string().nullish(),
  })
  .transform(renaming({ id: 'assetFileId', filename: 'name', dateAdded: 'createdAt' }));

export const assetWire = z
  .object({
    id: z.string(),
    lifecycleStatus: z
      .object({
        state: z.enum(DashLifecycleState),
        dateStaged: timestamp,
        stagedBy: z.string().nullish(),
        datePendingApproval: timestamp.nullish(),
        dateLive: timestamp.nullish(),
      })
      .transform(
        renaming({
          dateStaged: 'stagedAt',
          datePendingApproval: 'pendingApprovalAt',
          dateLive: 'liveAt',
        }),
      ),
    dateLastModified: timestamp,
    metadata: z.object({ version: z.number(), values: z.record(z.string(), z.array(z.string())) }),
    currentAssetFile: fileWire.nullish(),
    stats: z.object({ downloadCount: z.number() }).nullish(),
    contextComments: z.record(z.string(), z.object({ count: z.number() })).nullish(),
    origin: z
      .object({
        type: z.string(),
        guestUploadId: z.string().nullish(),
        temporarySessionId: z.string().nullish(),
      })
      .nullish(),
  })
  .transform((asset): Bare<DashAsset> => ({
    assetId: asset.id,
    lifecycleStatus: asset.lifecycleStatus,
    updatedAt: asset.dateLastModified,
    metadataVersion: asset.metadata.version,
    values: asset.metadata.values,
    file: asset.currentAssetFile,
    downloadCount: asset.stats?.downloadCount,
    commentCounts: Object.entries(asset.contextComments ?? {}).map(([context, { count }]) => ({
      context,
      count,
    })),
    origin: asset.origin,
  }));

import { registerEnumType } from 'type-graphql';
import { AssetKind, AssetLifecycle, SceneState } from '../../platform/index/items.js';
import { SourceHealth } from '../../platform/index/source-status.js';
import { JobStatus } from '../../platform/jobs/job.js';
import type { VendorDefinition } from '../../platform/vendor/adapter.js';
import { described } from '../../platform/graph/index.js';

export { AssetKind, AssetLifecycle, JobStatus, SceneState, SourceHealth };

/** This is filled from the list of vendors, so that the catalog names none. */
export const Vendor: Record<string, string> = {};

export function registerVendors(vendors: readonly VendorDefinition[]): void {
  const titles = Object.fromEntries(
    vendors.map(({ key, title }) => [key.toUpperCase(), `${title}.`]),
  );
  for (const name of Object.keys(titles)) Vendor[name] = name;
  registerEnumType(Vendor, {
    name: 'Vendor',
    description: 'A service that the gateway wraps. More may be added.',
    valuesConfig: described(titles),
  });
}

registerEnumType(SourceHealth, {
  name: 'SourceHealth',
  description: "How far a source's items in the lists can be trusted.",
  valuesConfig: described({
    FRESH: 'The last sync was complete.',
    STALE: 'The last sync failed; lists hold what the one before it saw.',
    UNAVAILABLE: 'It has never been synced completely; lists lack some or all of its items.',
    NEEDS_LOGIN: 'The vendor refuses the credentials; lists hold what was last seen.',
  }),
});

registerEnumType(AssetKind, {
  name: 'AssetKind',
  description: 'What sort of content an asset or a file holds. More may be added.',
  valuesConfig: described({
    MODEL: 'A 3D model.',
    POINT_CLOUD: 'A laser scan or other point cloud.',
    PANORAMA: 'A 360° picture.',
    IMAGE: 'A picture.',
    VIDEO: 'A film.',
    AUDIO: 'A recording.',
    DOCUMENT: 'A PDF, text or office document.',
    ARCHIVE: 'A zip or the like.',
    OTHER: 'Anything else.',
  }),
});

registerEnumType(AssetLifecycle, {
  name: 'AssetLifecycle',
  description: 'Where an asset stands at its vendor. Without an approval process, all are `LIVE`.',
  valuesConfig: described({
    STAGED: 'Uploaded, but not yet put forward.',
    PENDING_APPROVAL: 'Waiting for someone to approve it.',
    LIVE: 'In use.',
    BINNED: 'Deleted, but still recoverable.',
  }),
});

registerEnumType(SceneState, {
  name: 'SceneState',
  description: 'Whether a scene can be walked through.',
  valuesConfig: described({
    READY: 'It has content.',
    PROCESSING: 'The vendor is importing it.',
    EMPTY: 'Nothing is placed in it, or no import has ever succeeded.',
  }),
});

registerEnumType(JobStatus, {
  name: 'JobStatus',
  description: 'Where a job stands.',
  valuesConfig: described({
    QUEUED: 'Stored, and waiting for its turn.',
    RUNNING: 'Under way.',
    SUCCEEDED: 'Done.',
    FAILED: 'Ended by the fault in `error`.',
    CANCELED: 'Ended by `cancelJob`.',
  }),
});

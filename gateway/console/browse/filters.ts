// Reads Browse's parameters, which anyone may have typed, as a filter of the graph.
import type { CatalogFilter, MetadataFilter } from '../generated/operations.js';
import { listOf, type Params } from '../shell/route.js';
import { kinds, lifecycles, vendorNames } from '../ui/labels.js';

/** A parameter that begins with this chooses a value of the metadata field that the rest names. */
export const METADATA = 'meta.';

export const statuses = { ...lifecycles, OUTDATED: 'Outdated copies' };

function oneOf<Key extends string>(known: Record<Key, unknown>, value = ''): Key[] | undefined {
  return Object.hasOwn(known, value) ? [value as Key] : undefined;
}

function metadataOf(params: Params): MetadataFilter[] {
  return Object.entries(params).flatMap(([key, value]) =>
    key.startsWith(METADATA) && value ? { name: key.slice(METADATA.length), values: [value] } : [],
  );
}

export function filterOf(params: Params): CatalogFilter {
  const { show, search, site, project, vendor, folder, kind, extension, status } = params;
  const common = {
    search,
    siteIds: site ? [site] : undefined,
    projectIds: project ? [project] : undefined,
    vendors: oneOf(vendorNames, vendor),
  };
  if (show === 'scenes') return common;
  const metadata = metadataOf(params);
  return {
    ...common,
    kinds: oneOf(kinds, kind),
    underFolder: folder ? listOf(folder) : undefined,
    extensions: extension ? [extension] : undefined,
    metadata: metadata.length > 0 ? metadata : undefined,
    lifecycles: oneOf(lifecycles, status),
    isOutdated: status === 'OUTDATED' || undefined,
  };
}

import type { ReactNode } from 'react';
import type { AssetsQuery } from '../generated/operations.js';
import { Download } from '../jobs/download.js';
import { listOf, type Params } from '../shell/route.js';
import { useHasScope } from '../shell/scopes.js';
import { nodesOf } from '../ui/loaded.js';
import { filterOf } from './filters.js';

/** The gateway makes no zip of more files than this. */
const MAX_FILES = 10_000;

/** Downloads the whole of a list, and not only the pages that are loaded. */
export function Zip({
  assets,
  params,
}: {
  assets: AssetsQuery['assets'];
  params: Params;
}): ReactNode {
  const mayZip = useHasScope('CONVERT');
  if (!mayZip || !nodesOf(assets).some(({ currentFile }) => currentFile)) return null;
  if (assets.totalCount > MAX_FILES)
    return <small>Narrow the list to {MAX_FILES.toLocaleString()} to download it as a zip.</small>;

  // Naming the sources leaves out the gateway's own files, such as earlier zips.
  const filter = { ...filterOf(params), sources: assets.sources.map(({ name }) => name) };
  const name = listOf(params.folder).at(-1)?.replace(/[/\\]/g, '-') ?? 'Assets';
  return (
    <Download key={JSON.stringify(filter)} of={{ filter, name }}>
      Download as zip
    </Download>
  );
}

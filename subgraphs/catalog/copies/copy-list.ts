import DataLoader from 'dataloader';
import { z } from 'zod';
import {
  type Context,
  Cursors,
  PageWindow,
  type TwoWayPageArgs,
} from '../../../platform/graph/index.js';
import { sortKey } from '../../../platform/index/folding.js';
import type { FileItem } from '../../../platform/index/items.js';
import { groupBy, unique } from '../../../platform/values/collections.js';
import type { ListParts } from '../lists/item-connections.js';

type Position = [nameKey: string, id: string];

const position = z.tuple([z.string(), z.string()]);
/** Every copy is read to be sorted and counted, and a point is charged for each so many. */
const COPIES_PER_POINT = 10;

/** Pages the copies of a file that the caller sees. A vendor's file stands for all of its versions. */
export async function copyListOf(
  context: Context,
  file: FileItem,
  args: TwoWayPageArgs,
): Promise<ListParts> {
  const originId = file.assetId ?? file.id;
  const window = new PageWindow(args, new Cursors<Position>(['copies', originId], position));
  const loader = context.once(copyListOf, () => {
    return new DataLoader((ids: readonly string[]) => loadCopies(context, ids));
  });
  const [all, sources] = await Promise.all([loader.load(originId), context.catalog.sources()]);
  context.spend(Math.floor(all.length / COPIES_PER_POINT));

  const { from, isBackward } = window;
  const entries = all.map((record) => ({ record, position: positionOf(record) }));
  const rest = (isBackward ? entries.reverse() : entries).filter(
    (entry) => !from || compare(entry.position, from) === (isBackward ? -1 : 1),
  );
  const { edges, nodes, pageInfo } = window.pageOf(rest, all.length);
  return {
    edges: async () => edges,
    nodes: async () => nodes,
    pageInfo: async () => pageInfo,
    totalCount: async () => all.length,
    sources: () => sources,
  };
}

async function loadCopies(
  { platform: { reader, copyRecords }, catalog }: Context,
  originIds: readonly string[],
): Promise<FileItem[][]> {
  // The index knows the copies that have no record, and the records those made by way of a result.
  const links = await Promise.all([reader.copiesOf(originIds), copyRecords.copiesOf(originIds)]);
  const byOrigin = groupBy(links.flat(), ({ originId }) => originId);
  return Promise.all(
    originIds.map(async (originId) => {
      const ids = unique((byOrigin.get(originId) ?? []).map(({ id }) => id));
      const files = await catalog.getAll('File', ids);
      const assets = await Promise.all(files.map(({ assetId }) => catalog.get('Asset', assetId)));
      return files
        .filter(({ id }, i) => assets[i]?.currentFileId === id && assets[i].lifecycle !== 'BINNED')
        .filter(({ assetId }) => assetId !== originId)
        .sort((a, b) => compare(positionOf(a), positionOf(b)));
    }),
  );
}

function positionOf({ name, id }: FileItem): Position {
  return [sortKey(name), id];
}

function compare([nameA, idA]: Position, [nameB, idB]: Position): number {
  const [a, b] = nameA === nameB ? [idA, idB] : [nameA, nameB];
  return a === b ? 0 : a < b ? -1 : 1;
}

import type { ReactNode } from 'react';
import {
  type CatalogFilter,
  SiteModelsDocument,
  type SiteModelsQuery,
} from '../generated/operations.js';
import { hrefOf } from '../shell/route.js';
import { Card } from '../ui/heading.js';
import { formatName, kinds, VendorTag } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { pictureSize, Thumbnail } from '../ui/thumbnail.js';
import { siteHref } from './link.js';
import { type Pages, usePages } from './use-pages.js';

export type ModelAsset = SiteModelsQuery['assets']['edges'][number]['node'];

export function useModels(siteId: string, narrowed?: CatalogFilter): Pages<ModelAsset> {
  const filter: CatalogFilter = { siteIds: [siteId], kinds: ['MODEL', 'POINT_CLOUD'], ...narrowed };
  return usePages(
    [filter],
    async (ask, after) =>
      (await ask(SiteModelsDocument, { filter, after, ...pictureSize(256, 256) })).assets,
  );
}

export function takesIssues({ projects }: ModelAsset): boolean {
  return projects.nodes.some(({ capabilities }) => capabilities.includes('WRITE_ISSUES'));
}

interface Props {
  siteId: string;
  result: Pages<ModelAsset>;
  currentId?: string;
  onOpen(): void;
}

/** Lists a site's models and scans. One that has no view, such as a vendor's own scan, opens in Browse. */
export function Models({ siteId, result, currentId, onOpen }: Props): ReactNode {
  if (result.previousData?.totalCount === 0) return null;
  return (
    <Card title="Models and scans">
      <Loaded result={result}>
        {(list) => (
          <>
            <ul className="grid models" aria-label="Models and scans">
              {nodesOf(list).map(({ id, name, kind, thumbnailUrl, source, currentFile: file }) => (
                <li key={id}>
                  <a
                    className="tile"
                    aria-current={Boolean(file) && file?.id === currentId}
                    href={
                      file?.meshFormat
                        ? siteHref(siteId, { model: file.id })
                        : hrefOf('browse', { site: siteId, asset: id })
                    }
                    onClick={onOpen}
                  >
                    <Thumbnail url={thumbnailUrl} icon={kinds[kind].icon} />
                    <strong className="clipped" title={name}>
                      {name}
                    </strong>
                    <small>
                      <VendorTag vendor={source.vendor} />
                      <span className="clipped">
                        {file?.meshFormat ? formatName(file.meshFormat) : 'No 3D view'}
                      </span>
                    </small>
                  </a>
                </li>
              ))}
            </ul>
            <More list={list} result={result} of="models" />
          </>
        )}
      </Loaded>
    </Card>
  );
}

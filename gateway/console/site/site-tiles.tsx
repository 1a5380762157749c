import type { ReactNode } from 'react';
import { SiteTilesDocument } from '../generated/operations.js';
import { amendRoute } from '../shell/route.js';
import { PageHeading } from '../ui/heading.js';
import { counted, siteName } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { SearchBox } from '../ui/search-box.js';
import { pictureSize, Thumbnail } from '../ui/thumbnail.js';
import { siteHref } from './link.js';
import { usePages } from './use-pages.js';

/** Lists the sites that the key sees, as links to their pages. */
export function SiteTiles({ search }: { search?: string }): ReactNode {
  const result = usePages(
    [search],
    async (ask, after) =>
      (await ask(SiteTilesDocument, { search, after, ...pictureSize(512, 512) })).sites,
  );
  return (
    <>
      <PageHeading
        title="Visit a site"
        lead="Each site’s models in 3D, with its issues, projects and folders."
      >
        <SearchBox
          label="Search sites"
          value={search ?? ''}
          onSearch={(text) => amendRoute({ search: text })}
        />
      </PageHeading>
      <Loaded result={result}>
        {(list) =>
          list.totalCount === 0 ? (
            <Empty title={search ? 'No site has that name' : 'No sites yet'} icon="building">
              {search
                ? 'Try other words.'
                : 'An admin makes a site by linking one building’s projects.'}
            </Empty>
          ) : (
            <div className="stack">
              <ul className="grid site-tiles" aria-label="Sites">
                {nodesOf(list).map((site, _, all) => (
                  <li key={site.id}>
                    <a className="tile" href={siteHref(site.id)}>
                      <Thumbnail url={site.thumbnailUrl} icon="building" />
                      <strong className="clipped">{siteName(site, all)}</strong>
                      <small>
                        {counted(site.projects.totalCount, 'project')} ·{' '}
                        {counted(site.assets.totalCount, 'asset')}
                      </small>
                    </a>
                  </li>
                ))}
              </ul>
              <More list={list} result={result} of="sites" />
            </div>
          )
        }
      </Loaded>
    </>
  );
}

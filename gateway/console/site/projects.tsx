import type { ReactNode } from 'react';
import { FolderTree } from '../browse/folder-tree.js';
import { SiteProjectsDocument } from '../generated/operations.js';
import { hrefOf } from '../shell/route.js';
import { Card } from '../ui/heading.js';
import { counted, VendorTag } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { usePages } from './use-pages.js';

export function Projects({ siteId: site }: { siteId: string }): ReactNode {
  const result = usePages(
    [site],
    async (ask, after) => (await ask(SiteProjectsDocument, { id: site, after })).projects,
  );
  return (
    <Card title="Projects and folders">
      <Loaded result={result}>
        {(list) => (
          <>
            {list.totalCount === 0 && (
              <Empty title="No projects yet" icon="folder">
                They appear here once an admin has linked them to this site.
              </Empty>
            )}
            <ul className="site-projects" aria-label="Projects">
              {nodesOf(list).map(({ id, name, source, assets, scenes }) => {
                const hasOnlyScenes = assets.totalCount === 0 && scenes.totalCount > 0;
                return (
                  <li key={id}>
                    <div className="row">
                      <a
                        className="grow clipped"
                        href={hrefOf('browse', {
                          site,
                          project: id,
                          show: hasOnlyScenes ? 'scenes' : '',
                        })}
                      >
                        {name}
                      </a>
                      <small>
                        {hasOnlyScenes
                          ? counted(scenes.totalCount, 'scene')
                          : counted(assets.totalCount, 'asset')}
                      </small>
                      <small>
                        <VendorTag vendor={source.vendor} />
                      </small>
                    </div>
                    {assets.totalCount > 0 && <FolderTree projectId={id} params={{ site }} />}
                  </li>
                );
              })}
            </ul>
            <More list={list} result={result} of="projects" />
          </>
        )}
      </Loaded>
    </Card>
  );
}

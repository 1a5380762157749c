import { type ReactNode, useState } from 'react';
import { useChanges } from '../overview/use-changes.js';
import { useSources } from '../overview/use-sources.js';
import { closeRoute, useRoute } from '../shell/route.js';
import { siteHref } from '../site/link.js';
import { PageHeading } from '../ui/heading.js';
import { AssetDialog } from './asset-dialog.js';
import { Chips } from './chips.js';
import { Toolbar } from './facets.js';
import { AssetGrid, SceneGrid } from './grids.js';
import { Revision } from './live.js';
import { UnfinishedJobs } from './outcome.js';
import { Places } from './places.js';
import { SceneDialog } from './scene-dialog.js';

export function Browse(): ReactNode {
  const { asset, scene, ...params } = useRoute().params;
  const [revision, setRevision] = useState(0);
  useChanges(() => setRevision(revision + 1));
  useSources();

  return (
    <Revision value={revision}>
      <PageHeading title="Browse" lead="Every vendor’s assets and scenes, by site and project.">
        {params.site && (
          <a className="button" href={siteHref(params.site)}>
            Visit this site
          </a>
        )}
      </PageHeading>
      <UnfinishedJobs>
        <div className="browse">
          <Places params={params} />
          <div className="stack">
            <Toolbar params={params} />
            {params.show === 'scenes' ? (
              <SceneGrid params={params} />
            ) : (
              <>
                <Chips params={params} />
                <AssetGrid params={params} />
              </>
            )}
          </div>
        </div>
        {scene && !asset && (
          <SceneDialog key={scene} id={scene} onClose={() => closeRoute('scene')} />
        )}
        {asset && <AssetDialog key={asset} id={asset} onClose={() => closeRoute('asset')} />}
      </UnfinishedJobs>
    </Revision>
  );
}

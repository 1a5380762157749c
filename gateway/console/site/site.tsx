import './site.css';
import { type ReactNode, useContext, useEffect, useRef, useState } from 'react';
import { Revision } from '../browse/live.js';
import {
  OpenIssuesDocument,
  SitePageDocument,
  type SitePageQuery,
} from '../generated/operations.js';
import { useChanges } from '../overview/use-changes.js';
import { useAnswer } from '../graph/use-answer.js';
import { amendRoute, hrefOf, type Params, useRoute } from '../shell/route.js';
import { useHasScope } from '../shell/scopes.js';
import { focusOn } from '../ui/focus.js';
import { counted } from '../ui/labels.js';
import { Loaded, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { pictureSize, Thumbnail } from '../ui/thumbnail.js';
import { IssueList } from './issues.js';
import { Models, takesIssues, useModels } from './models.js';
import { Projects } from './projects.js';
import { SiteTiles } from './site-tiles.js';
import { usePages } from './use-pages.js';
import { NO_SELECTION } from './view.js';
import { Workbench } from './workbench.js';

const NO_ISSUES = { totalCount: 0, edges: [], pageInfo: { hasNextPage: false, endCursor: null } };

/** Shows one site, or else the sites to choose from. */
export function Visit(): ReactNode {
  const { params } = useRoute();
  const [revision, setRevision] = useState(0);
  const reload = (): void => setRevision((count) => count + 1);
  useChanges(reload);
  useEffect(() => void scrollTo(0, 0), [params.id]);
  return (
    <Revision value={revision}>
      {params.id ? (
        <SitePage key={params.id} id={params.id} params={params} reload={reload} />
      ) : (
        <SiteTiles search={params.search} />
      )}
    </Revision>
  );
}

interface Props {
  params: Params;
  reload(): void;
}

function SitePage({ id, ...props }: Props & { id: string }): ReactNode {
  const result = useAnswer([id, useContext(Revision)], (ask) =>
    ask(SitePageDocument, { id, ...pictureSize(256, 256) }),
  );
  return (
    <Loaded result={result}>
      {({ site }) =>
        site ? (
          <Site site={site} {...props} />
        ) : (
          <Empty title="No such site" icon="building">
            It was deleted, or this key may not see it. <a href={hrefOf('site')}>See all sites</a>.
          </Empty>
        )
      }
    </Loaded>
  );
}

function Site({
  site,
  params,
  reload,
}: Props & { site: NonNullable<SitePageQuery['site']> }): ReactNode {
  const { id: siteId, name, thumbnailUrl, projects, assets, scenes } = site;
  const seesIssues = useHasScope('ISSUES_READ');
  const issues = usePages([siteId], async (ask, after) =>
    seesIssues ? (await ask(OpenIssuesDocument, { siteId, after })).issues : NO_ISSUES,
  );
  const models = useModels(siteId);
  const buildings = useModels(siteId, { extensions: ['ifc', 'ifczip'] });
  const bench = useRef<HTMLElement>(null);
  useEffect(() => {
    const before = document.title;
    document.title = `${name} · Sitegraph`;
    return () => void (document.title = before);
  }, [name]);

  // Buildings have the most to show, and of those the ones that can have issues come first.
  const lists = [buildings, models].map(
    ({ previousData }) => previousData && nodesOf(previousData),
  );
  const viewable = lists
    .flatMap(
      (list) => list?.toSorted((a, b) => Number(takesIssues(b)) - Number(takesIssues(a))) ?? [],
    )
    .filter(
      ({ id, currentFile }, index, all) =>
        currentFile?.meshFormat && all.findIndex((each) => each.id === id) === index,
    );
  const firstId = lists.every(Boolean) ? viewable.at(0)?.currentFile?.id : undefined;
  // The URL names the model, so that a link and an open page stay on it when others are added.
  useEffect(() => {
    if (!params.model && firstId) amendRoute({ model: firstId });
  }, [params.model, firstId]);

  function showBench(): void {
    bench.current?.scrollIntoView({ block: 'nearest' });
    if (bench.current) focusOn(bench.current);
  }

  return (
    <>
      <div className="site-heading">
        <Thumbnail url={thumbnailUrl} icon="building" />
        <div className="grow">
          <a className="small" href={hrefOf('site')}>
            All sites
          </a>
          <h1>{name}</h1>
          <p className="muted">
            {counted(projects.totalCount, 'project')} · {counted(assets.totalCount, 'asset')} ·{' '}
            {counted(scenes.totalCount, 'scene')}
          </p>
        </div>
        <a className="button" href={hrefOf('browse', { site: siteId })}>
          Browse its files
        </a>
      </div>
      <section ref={bench} className="workbench" aria-label="3D view">
        <Loaded result={buildings}>
          {() => (
            <Workbench
              key={params.model}
              siteId={siteId}
              models={viewable}
              isEmpty={lists.every(Boolean) && !firstId}
              issues={nodesOf(issues.previousData ?? NO_ISSUES)}
              params={params}
              reload={reload}
            />
          )}
        </Loaded>
      </section>
      <Models siteId={siteId} result={models} currentId={params.model} onOpen={showBench} />
      <div className="site-columns">
        {seesIssues && (
          <IssueList
            result={issues}
            onOpen={(issue) => {
              amendRoute({ ...NO_SELECTION, issue, storey: '', eye: '' });
              showBench();
            }}
          />
        )}
        <Projects siteId={siteId} />
      </div>
    </>
  );
}

import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import {
  ChosenProjectDocument,
  ChosenSiteDocument,
  ProjectsDocument,
  SitesDocument,
} from '../generated/operations.js';
import { hrefOf, listOf, type Params } from '../shell/route.js';
import { Icon } from '../ui/icon.js';
import { distinctName, siteName, vendorNames } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { SearchBox } from '../ui/search-box.js';
import { FolderTree } from './folder-tree.js';
import { useLiveList } from './live.js';

const PAGE = 25;
/** A longer list than this gets a search box. */
const FEW = 20;

/** Lists the sites, the chosen one's projects and the chosen project's folders. */
export function Places({ params }: { params: Params }): ReactNode {
  const { site, project, folder, show } = params;
  const kept = { ...params, project: '', folder: '' };
  return (
    <div className={project ? 'places in-project' : 'places'}>
      <Sites params={kept} />
      <Projects key={site} params={kept} chosenId={project} />
      {project && show !== 'scenes' && (
        <Group title="Folders">
          <FolderTree key={project} projectId={project} current={listOf(folder)} params={params} />
        </Group>
      )}
    </div>
  );
}

function Sites({ params }: { params: Params }): ReactNode {
  const { site: chosenId = '' } = params;
  const [search, setSearch] = useState('');
  const result = useLiveList(SitesDocument, { search, first: PAGE }, ({ sites }) => sites);
  const chosen = useQuery(ChosenSiteDocument, { variables: { id: chosenId }, skip: !chosenId });
  const total = (result.data ?? result.previousData)?.sites.totalCount;
  return (
    <Group title="Sites" search={{ text: search, total, onSearch: setSearch }}>
      <Place params={{ ...params, site: '' }} isCurrent={!chosenId} name="All sites">
        <Icon name="folder" />
      </Place>
      <Loaded result={result}>
        {({ sites }) => (
          <>
            {including(nodesOf(sites), chosen.data?.site, chosenId).map((site, _, all) => (
              <Place
                key={site.id}
                params={{ ...params, site: site.id }}
                isCurrent={site.id === chosenId}
                name={siteName(site, all)}
              >
                <Icon name="building" />
              </Place>
            ))}
            <More list={sites} result={result} of="sites" />
          </>
        )}
      </Loaded>
    </Group>
  );
}

function Projects({ params, chosenId = '' }: { params: Params; chosenId?: string }): ReactNode {
  const [search, setSearch] = useState('');
  const filter = { search, siteIds: params.site ? [params.site] : undefined };
  const result = useLiveList(ProjectsDocument, { filter, first: PAGE }, (data) => data.projects);
  const chosen = useQuery(ChosenProjectDocument, { variables: { id: chosenId }, skip: !chosenId });
  const total = (result.data ?? result.previousData)?.projects.totalCount;
  return (
    <Group title="Projects" search={{ text: search, total, onSearch: setSearch }}>
      <Place params={params} isCurrent={!chosenId} name="All projects">
        <Icon name="folder" />
      </Place>
      <Loaded result={result}>
        {({ projects }) => (
          <>
            {including(nodesOf(projects), chosen.data?.project, chosenId).map((project, _, all) => (
              <Place
                key={project.id}
                params={{ ...params, project: project.id }}
                isCurrent={project.id === chosenId}
                name={distinctName(project, all, ({ source }) => vendorNames[source.vendor])}
              >
                <span
                  className="vendor"
                  data-vendor={project.source.vendor}
                  title={vendorNames[project.source.vendor]}
                />
              </Place>
            ))}
            <More list={projects} result={result} of="projects" />
          </>
        )}
      </Loaded>
    </Group>
  );
}

/** Puts the chosen item first, if the pages that are loaded lack it. */
function including<Item extends { id: string }>(
  items: Item[],
  chosen: Item | null | undefined,
  chosenId: string,
): Item[] {
  const isMissing = chosen?.id === chosenId && !items.some(({ id }) => id === chosenId);
  return isMissing ? [chosen, ...items] : items;
}

interface GroupProps {
  title: string;
  search?: { text: string; total?: number; onSearch(text: string): void };
  children: ReactNode;
}

function Group({ title, search, children }: GroupProps): ReactNode {
  // The box stays once it has shown, so that emptying it does not drop the focus.
  const [isLong, setLong] = useState(false);
  if (!isLong && (search?.total ?? 0) > FEW) setLong(true);
  return (
    <nav aria-label={title}>
      <h2>{title}</h2>
      {search && isLong && (
        <SearchBox
          label={`Search the ${title.toLowerCase()}`}
          value={search.text}
          onSearch={search.onSearch}
        />
      )}
      <div className="listed">
        {children}
        {search?.text && search.total === 0 && <p className="muted small">None match.</p>}
      </div>
    </nav>
  );
}

interface PlaceProps {
  params: Params;
  name: string;
  isCurrent: boolean;
  /** Holds the mark before the name. */
  children: ReactNode;
}

function Place({ params, name, isCurrent, children }: PlaceProps): ReactNode {
  const link = useRef<HTMLAnchorElement>(null);
  const revealedAt = useRef('');
  // The current link is brought into sight whenever it moves. `scrollIntoView` would move the page.
  useEffect(() => {
    const list = link.current?.parentElement;
    if (!isCurrent) revealedAt.current = '';
    if (!isCurrent || !link.current || !list) return;
    const {
      offsetLeft: left,
      offsetTop: top,
      offsetWidth: width,
      offsetHeight: height,
    } = link.current;
    const box = [left, top, width].join();
    if (box === revealedAt.current) return;
    revealedAt.current = box;
    list.scrollTo(
      Math.min(left, Math.max(list.scrollLeft, left + width - list.clientWidth)),
      Math.min(top, Math.max(list.scrollTop, top + height - list.clientHeight)),
    );
  });
  return (
    <a ref={link} href={hrefOf('browse', params)} aria-current={isCurrent} title={name}>
      {children} <span className="clipped">{name}</span>
    </a>
  );
}

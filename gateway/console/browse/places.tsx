import { useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { ProjectsDocument, SitesDocument } from '../generated/operations.js';
import { hrefOf, type Params } from '../shell/route.js';
import { Icon } from '../ui/icon.js';
import { vendorNames } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';

/** Lists the sites, and the projects of the chosen one, as links that narrow the grid. */
export function Places({ params }: { params: Params }): ReactNode {
  const { site, project } = params;
  const sites = useQuery(SitesDocument);
  const projects = useQuery(ProjectsDocument, {
    variables: { filter: site ? { siteIds: [site] } : {} },
  });
  const to = (place: Params): string => hrefOf('browse', { ...params, project: '', ...place });

  return (
    <div className="places">
      <nav aria-label="Sites">
        <h2>Sites</h2>
        <a href={to({ site: '' })} aria-current={!site}>
          <Icon name="folder" /> All sites
        </a>
        <Loaded result={sites}>
          {(data) => (
            <>
              {nodesOf(data.sites).map(({ id, name }) => (
                <a key={id} href={to({ site: id })} aria-current={id === site} title={name}>
                  <Icon name="building" /> <span className="clipped">{name}</span>
                </a>
              ))}
              <More list={data.sites} result={sites} of="sites" />
            </>
          )}
        </Loaded>
      </nav>
      <nav aria-label="Projects">
        <h2>Projects</h2>
        <a href={to({})} aria-current={!project}>
          <Icon name="folder" /> All projects
        </a>
        <Loaded result={projects}>
          {(data) => (
            <>
              {nodesOf(data.projects).map(({ id, name, source }) => (
                <a
                  key={id}
                  href={to({ project: id })}
                  aria-current={id === project}
                  title={`${name} (${vendorNames[source.vendor]})`}
                >
                  <span className="vendor" data-vendor={source.vendor} />{' '}
                  <span className="clipped">{name}</span>
                </a>
              ))}
              <More list={data.projects} result={projects} of="projects" />
            </>
          )}
        </Loaded>
      </nav>
    </div>
  );
}

import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  type Capability,
  ProjectChoicesDocument,
  type ProjectChoicesQuery,
  type SourceStatusFragment,
} from '../generated/operations.js';
import { useSources } from '../overview/use-sources.js';
import { Field } from '../ui/form.js';
import { distinctName, vendorNames } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { SearchBox } from '../ui/search-box.js';

export type ProjectChoice = ProjectChoicesQuery['projects']['nodes'][number];

interface Props {
  label: string;
  /** Offers only the projects that have this capability, and whose vendor accepts our sign-in. */
  capability?: Capability;
  /** If none of a source's projects can be chosen, says why, in words that follow its vendor's name. */
  refusalOf?(source: SourceStatusFragment): string | undefined;
  /** Leaves out the projects with these ids. */
  except?: string[];
  onChoose?(project: ProjectChoice | undefined): void;
}

/** Renders a form field called `project`. */
export function ProjectPicker(props: Props): ReactNode {
  const { capability } = props;
  const isAble = ({ capabilities }: SourceStatusFragment): boolean =>
    !capability || capabilities.includes(capability);
  return (
    <Loaded result={useSources()}>
      {({ sources }) => <Choices {...props} sources={sources.filter(isAble)} />}
    </Loaded>
  );
}

function Choices({
  label,
  capability,
  refusalOf,
  except = [],
  onChoose,
  sources,
}: Props & { sources: SourceStatusFragment[] }): ReactNode {
  const [search, setSearch] = useState('');
  const reasonOf = (source: SourceStatusFragment): string | undefined =>
    capability && source.health === 'NEEDS_LOGIN'
      ? 'needs an admin to sign in again'
      : refusalOf?.(source);
  const result = useQuery(ProjectChoicesDocument, {
    variables: { filter: { search, sources: sources.map(({ name }) => name) } },
    fetchPolicy: 'no-cache',
  });
  const isOffered = ({ id, capabilities }: ProjectChoice): boolean =>
    !except.includes(id) && (!capability || capabilities.includes(capability));

  return (
    <Loaded result={result}>
      {({ projects: { totalCount, nodes } }) => {
        const groups = sources.map((source) => {
          const reason = reasonOf(source);
          const own = nodes.filter((project) => project.source.id === source.id);
          return { source, reason, projects: reason ? [] : own.filter(isOffered) };
        });
        const hasAny = groups.some(({ projects }) => projects.length > 0);
        const hint = groups.flatMap(({ source: { vendor, health }, reason }) => {
          // A failed sync does not prove that the vendor is still down.
          const doubt = capability && health === 'STALE' && 'failed its last sync, and may be down';
          return reason || doubt ? `${vendorNames[vendor]} ${reason ?? doubt}.` : [];
        });
        return (
          <>
            {(search || totalCount > nodes.length) && (
              <SearchBox label="Search the projects" value={search} onSearch={setSearch} />
            )}
            <Field label={label} hint={[...new Set(hint)].join(' ')}>
              <select
                name="project"
                required
                autoFocus
                onChange={({ target }) => onChoose?.(nodes.find(({ id }) => id === target.value))}
              >
                <option value="">{hasAny ? 'Choose a project' : 'No project to choose'}</option>
                {groups.map(
                  ({ source: { id, name, vendor }, projects }) =>
                    projects.length > 0 && (
                      <optgroup key={id} label={`${vendorNames[vendor]} (${name})`}>
                        {projects.map((project) => (
                          <option key={project.id} value={project.id}>
                            {distinctName(project, projects, ({ externalId }) => externalId)}
                          </option>
                        ))}
                      </optgroup>
                    ),
                )}
              </select>
            </Field>
          </>
        );
      }}
    </Loaded>
  );
}

import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  type Capability,
  ProjectChoicesDocument,
  SourcesDocument,
  type SourceStatusFragment,
} from '../generated/operations.js';
import { Field } from '../ui/form.js';
import { vendorNames } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { SearchBox } from '../ui/search-box.js';

interface Props {
  label: string;
  /** Offers only the projects whose source has this capability. */
  capability?: Capability;
}

/** Renders a form field called `project`. */
export function ProjectPicker({ label, capability }: Props): ReactNode {
  const result = useQuery(SourcesDocument);
  const isAble = ({ capabilities }: SourceStatusFragment): boolean =>
    !capability || capabilities.includes(capability);
  return (
    <Loaded result={result}>
      {({ sources }) => <Choices label={label} sources={sources.filter(isAble)} />}
    </Loaded>
  );
}

function Choices({
  label,
  sources,
}: {
  label: string;
  sources: SourceStatusFragment[];
}): ReactNode {
  const [search, setSearch] = useState('');
  const filter = { search, sources: sources.map(({ name }) => name) };
  const result = useQuery(ProjectChoicesDocument, {
    variables: { filter },
    fetchPolicy: 'no-cache',
  });
  return (
    <Loaded result={result}>
      {({ projects: { totalCount, nodes } }) => (
        <>
          {(search || totalCount > nodes.length) && (
            <SearchBox label="Search the projects" value={search} onSearch={setSearch} />
          )}
          <Field label={label}>
            <select name="project" required autoFocus>
              <option value="">
                {nodes.length > 0 ? 'Choose a project' : 'No project can take it'}
              </option>
              {sources.map(({ id, name, vendor }) => (
                <optgroup key={id} label={`${vendorNames[vendor]} (${name})`}>
                  {nodes
                    .filter(({ source }) => source.id === id)
                    .map((project) => (
                      <option key={project.id} value={project.id}>
                        {project.name}
                      </option>
                    ))}
                </optgroup>
              ))}
            </select>
          </Field>
        </>
      )}
    </Loaded>
  );
}

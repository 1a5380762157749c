import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { type SiteNameFragment, SitesDocument } from '../generated/operations.js';
import { Check, Field } from '../ui/form.js';
import { siteName } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { SearchBox } from '../ui/search-box.js';

/** Null stands for all sites. */
export type ChosenSites = SiteNameFragment[] | null;

interface Props {
  label: string;
  chosen: ChosenSites;
  onChange(chosen: ChosenSites): void;
}

/** Offers all sites or some. A site stays chosen, and in view, through a search that it fails. */
export function SitePicker({ label, chosen, onChange }: Props): ReactNode {
  const [search, setSearch] = useState('');
  const result = useQuery(SitesDocument, { variables: { search, first: 12 } });

  function checksFor(found: SiteNameFragment[], ticked: SiteNameFragment[]): ReactNode {
    const shown = [...ticked.filter(({ id }) => !found.some((each) => each.id === id)), ...found];
    return shown.map((site) => {
      const others = ticked.filter(({ id }) => id !== site.id);
      const isTicked = others.length < ticked.length;
      return (
        <Check
          key={site.id}
          name="site"
          checked={isTicked}
          onChange={() => onChange(isTicked ? others : [...others, site])}
        >
          {siteName(site, shown)}
        </Check>
      );
    });
  }

  return (
    <>
      <Field label={label}>
        <select onChange={({ target }) => onChange(target.value === 'some' ? [] : null)}>
          <option value="all">All sites</option>
          {(chosen || result.data?.sites.totalCount !== 0) && (
            <option value="some">Some sites</option>
          )}
        </select>
      </Field>
      {chosen && (
        <Loaded result={result}>
          {({ sites }) => (
            <fieldset>
              <legend>Sites</legend>
              <SearchBox label="Search the sites" value={search} onSearch={setSearch} />
              {checksFor(nodesOf(sites), chosen)}
              {sites.totalCount === 0 && <p className="muted">No site matches.</p>}
              <More list={sites} result={result} of="sites" />
            </fieldset>
          )}
        </Loaded>
      )}
    </>
  );
}

/** Returns the choice as a mutation takes it, or throws if some sites were meant and none is ticked. */
export function idsOf(chosen: ChosenSites): string[] | undefined {
  if (chosen?.length === 0) throw new Error('Tick at least one site, or choose all sites.');
  return chosen?.map(({ id }) => id);
}

import { type ReactNode, useState } from 'react';
import {
  type FacetFragment,
  MainFacetsDocument,
  MoreFacetsDocument,
} from '../generated/operations.js';
import { amendRoute, hrefOf, type Params } from '../shell/route.js';
import { Field, Options } from '../ui/form.js';
import { kinds, vendorNames } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { SearchBox } from '../ui/search-box.js';
import { filterOf, METADATA, statuses } from './filters.js';
import { useLive } from './live.js';

type Labels = Record<string, string>;

const kindLabels = Object.fromEntries(
  Object.entries(kinds).map(([kind, { label }]) => [kind, label]),
);

/** Labels a facet's values with their counts. The chosen value stays, even with no assets. */
function countedLabels(facet: FacetFragment, chosen?: string, names: Labels = {}): Labels {
  const isMissing = chosen && !facet.values.some(({ value }) => value === chosen);
  const values = isMissing ? [...facet.values, { value: chosen, count: 0 }] : facet.values;
  return Object.fromEntries(
    values.map(({ value, count }) => [
      value,
      `${Object.hasOwn(names, value) ? names[value] : value} (${count.toLocaleString()})`,
    ]),
  );
}

interface ChoiceProps {
  params: Params;
  name: string;
  label: string;
  /** Names the choice of no value. */
  any?: string;
  labels: Labels;
}

function Choice({ params, name, label, any = 'Any', labels }: ChoiceProps): ReactNode {
  return (
    <select
      aria-label={label}
      value={params[name] ?? ''}
      onChange={({ target }) => amendRoute({ [name]: target.value })}
    >
      <option value="">{any}</option>
      <Options labels={labels} />
    </select>
  );
}

/** Holds the search and the facets. Each facet is counted without its own choice. */
export function Toolbar({ params }: { params: Params }): ReactNode {
  const { search, site, project, vendor, kind } = params;
  const showsScenes = params.show === 'scenes';
  const [showsMore, setShowsMore] = useState(false);
  const filter = filterOf(params);
  // Counts are not pages, so they stay out of the cache's paged lists.
  const result = useLive(MainFacetsDocument, {
    variables: { anyVendor: { ...filter, vendors: null }, anyKind: { ...filter, kinds: null } },
    fetchPolicy: 'no-cache',
    skip: showsScenes,
  });
  const counts = showsScenes ? undefined : (result.data ?? result.previousData);
  const labelsOf = (list: 'anyVendor' | 'anyKind', names: Labels, chosen?: string): Labels => {
    const facet = counts?.[list].facets[0];
    return facet ? countedLabels(facet, chosen, names) : names;
  };

  return (
    <>
      <div className="toolbar">
        <nav className="segments" aria-label="What to list">
          <a href={hrefOf('browse', { ...params, show: '' })} aria-current={!showsScenes}>
            Assets
          </a>
          <a
            href={hrefOf('browse', { search, site, project, vendor, show: 'scenes' })}
            aria-current={showsScenes}
          >
            Scenes
          </a>
        </nav>
        <SearchBox
          label="Search names and metadata"
          value={search ?? ''}
          onSearch={(words) => amendRoute({ search: words })}
        />
        <Choice
          params={params}
          name="vendor"
          label="Vendor"
          any="All vendors"
          labels={labelsOf('anyVendor', vendorNames, vendor)}
        />
        {!showsScenes && (
          <>
            <Choice
              params={params}
              name="kind"
              label="Kind"
              any="All kinds"
              labels={labelsOf('anyKind', kindLabels, kind)}
            />
            <Choice
              params={params}
              name="order"
              label="Order"
              any="By name"
              labels={{ newest: 'Newest', largest: 'Largest' }}
            />
            <button aria-expanded={showsMore} onClick={() => setShowsMore(!showsMore)}>
              More filters
            </button>
          </>
        )}
      </div>
      {showsMore && !showsScenes && <MoreFacets params={params} />}
    </>
  );
}

/** These facets read every asset of the list, so they are counted only on request. */
function MoreFacets({ params }: { params: Params }): ReactNode {
  const filter = filterOf(params);
  const result = useLive(MoreFacetsDocument, {
    variables: { filter, anyExtension: { ...filter, extensions: null } },
    fetchPolicy: 'no-cache',
  });
  const { LIVE: live, ...others } = statuses;
  const field = (name: string, label: string, facet: FacetFragment): ReactNode => (
    <Field key={name} label={label}>
      <Choice
        params={params}
        name={name}
        label={label}
        labels={countedLabels(facet, params[name])}
      />
    </Field>
  );
  return (
    <Loaded result={result}>
      {({ anyExtension, assets }) => (
        <div className="card facets">
          <Field label="Status">
            <Choice params={params} name="status" label="Status" any={live} labels={others} />
          </Field>
          {anyExtension.facets.map((facet) => field('extension', 'File type', facet))}
          {assets.facets.map((facet) => field(`${METADATA}${facet.name}`, facet.name ?? '', facet))}
        </div>
      )}
    </Loaded>
  );
}

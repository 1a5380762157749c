import type { ReactNode } from 'react';
import type { AssetKind, CatalogFilter, Order, Vendor } from '../generated/operations.js';
import { amendRoute, hrefOf, type Params, useRoute } from '../shell/route.js';
import { Options } from '../ui/form.js';
import { PageHeading } from '../ui/heading.js';
import { kinds, vendorNames } from '../ui/labels.js';
import { SearchBox } from '../ui/search-box.js';
import { AssetDialog } from './asset-dialog.js';
import { AssetGrid, SceneGrid } from './grids.js';
import { Places } from './places.js';

const kindLabels = Object.fromEntries(
  Object.entries(kinds).map(([kind, { label }]) => [kind, label]),
);

const orders: Record<string, Order> = {
  newest: { field: 'UPDATED_AT', direction: 'DESC' },
  largest: { field: 'SIZE', direction: 'DESC' },
};

function filterOf({ search, site, project, vendor, kind }: Params): CatalogFilter {
  return {
    search,
    siteIds: site ? [site] : undefined,
    projectIds: project ? [project] : undefined,
    vendors: vendor ? [vendor as Vendor] : undefined,
    kinds: kind ? [kind as AssetKind] : undefined,
  };
}

export function Browse(): ReactNode {
  const { params } = useRoute();
  const showsScenes = params.show === 'scenes';
  const variables = { filter: filterOf(params), orderBy: orders[params.order ?? ''] };
  const select = (name: string, label: string, labels: Record<string, string>): ReactNode => (
    <select
      aria-label={label}
      value={params[name] ?? ''}
      onChange={({ target }) => amendRoute({ [name]: target.value })}
    >
      <Options labels={labels} />
    </select>
  );

  return (
    <>
      <PageHeading title="Browse" lead="Every vendor’s assets and scenes, by site and project." />
      <div className="browse">
        <Places params={params} />
        <div className="stack">
          <div className="toolbar">
            <nav className="segments" aria-label="What to list">
              <a href={hrefOf('browse', { ...params, show: '' })} aria-current={!showsScenes}>
                Assets
              </a>
              <a
                href={hrefOf('browse', { ...params, show: 'scenes', kind: '', order: '' })}
                aria-current={showsScenes}
              >
                Scenes
              </a>
            </nav>
            <SearchBox
              label="Search names and metadata"
              value={params.search ?? ''}
              onSearch={(search) => amendRoute({ search })}
            />
            {select('vendor', 'Vendor', { '': 'All vendors', ...vendorNames })}
            {!showsScenes && select('kind', 'Kind', { '': 'All kinds', ...kindLabels })}
            {!showsScenes &&
              select('order', 'Order', { '': 'By name', newest: 'Newest', largest: 'Largest' })}
          </div>
          {showsScenes ? (
            <SceneGrid variables={variables} />
          ) : (
            <AssetGrid variables={variables} params={params} />
          )}
        </div>
      </div>
      {params.asset && (
        <AssetDialog
          key={params.asset}
          id={params.asset}
          onClose={() => amendRoute({ asset: '' })}
        />
      )}
    </>
  );
}

import type { ReactNode } from 'react';
import type { StorageQuery } from '../generated/operations.js';
import { hrefOf } from '../shell/route.js';
import { siteHref } from '../site/link.js';
import { Card } from '../ui/heading.js';
import { counted, formatBytes, kinds, siteName, VendorTag } from '../ui/labels.js';
import { Empty } from '../ui/notice.js';
import { Donut, inVendorOrder, StackedBars } from './charts.js';

export function Totals({ storage }: { storage: StorageQuery }): ReactNode {
  const figures = {
    Sites: storage.sites.totalCount.toLocaleString(),
    Projects: storage.projects.totalCount.toLocaleString(),
    Assets: storage.assets.totalCount.toLocaleString(),
    Scenes: storage.scenes.totalCount.toLocaleString(),
  };
  return (
    <dl className="totals">
      {Object.entries(figures).map(([name, figure]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}

export function StorageCharts({ storage }: { storage: StorageQuery }): ReactNode {
  const { bySite, byVendor, byKind } = storage;
  const [total] = storage.total;
  if (!total?.fileCount) {
    return (
      <Card title="Storage">
        <Empty title="No files yet" icon="folder">
          Storage is charted here once a source has been synced or a file uploaded.
        </Empty>
      </Card>
    );
  }

  const named = bySite.flatMap(({ site }) => site ?? []);
  const sites = bySite.map(({ site, ...share }) => ({
    ...share,
    label: site ? siteName(site, named) : 'In no site',
    href: site ? siteHref(site.id) : undefined,
  }));
  const sorts = byKind.map(({ kind, ...share }) => ({
    ...share,
    label: kinds[kind ?? 'OTHER'].label,
    href: hrefOf('browse', { kind: kind ?? 'OTHER' }),
  }));
  const legend = (
    <div className="row small muted">
      {inVendorOrder(byVendor).map(({ vendor }) => (
        <VendorTag key={vendor} vendor={vendor} />
      ))}
    </div>
  );
  return (
    <>
      <Card title="Storage by site" aside={legend}>
        <StackedBars parts={sites} />
      </Card>
      <Card title="Storage by vendor">
        <Donut
          shares={byVendor}
          figure={formatBytes(total.size)}
          caption={counted(total.fileCount, 'file')}
        />
        {total.unknownSizeCount > 0 && (
          <p className="muted small">
            Leaves out {counted(total.unknownSizeCount, 'file')} of unknown size.
          </p>
        )}
      </Card>
      <Card title="Storage by kind">
        <StackedBars parts={sorts} />
      </Card>
    </>
  );
}

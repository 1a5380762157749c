import { useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { RecentChangesDocument, StorageDocument } from '../generated/operations.js';
import { Card, PageHeading } from '../ui/heading.js';
import { Loaded } from '../ui/loaded.js';
import { Badge } from '../ui/notice.js';
import { pictureSize } from '../ui/thumbnail.js';
import { Growth } from './growth.js';
import { RecentChanges } from './recent-changes.js';
import { SourceCards } from './source-cards.js';
import { StorageCharts, Totals } from './storage.js';
import { useChanges } from './use-changes.js';

export function Overview(): ReactNode {
  // This query's counts are not pages, so they stay out of the cache's paged lists.
  const storage = useQuery(StorageDocument, { fetchPolicy: 'no-cache' });
  const changes = useQuery(RecentChangesDocument, { variables: pictureSize(52, 30) });
  // A failure comes back as each query's `error`.
  const live = useChanges(() => void Promise.allSettled([storage.refetch(), changes.refetch()]));

  const totals = storage.data ?? storage.previousData;
  return (
    <>
      <PageHeading title="Overview" lead="Every source, in one graph.">
        {totals && <Totals storage={totals} />}
      </PageHeading>
      <SourceCards />
      <div className="dashboard">
        <div className="charts">
          <Loaded result={storage}>{(data) => <StorageCharts storage={data} />}</Loaded>
          {totals?.total[0]?.fileCount ? <Growth now={totals.byVendor} /> : null}
        </div>
        <Card
          title="Recent changes"
          aside={<Badge tone={live ? 'good' : 'warn'}>{live ? 'Live' : 'Connecting'}</Badge>}
        >
          <Loaded result={changes}>
            {(data) => <RecentChanges changes={data.changes.nodes} />}
          </Loaded>
        </Card>
      </div>
    </>
  );
}

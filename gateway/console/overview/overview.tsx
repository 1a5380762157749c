import { useQuery, useReactiveVar, useSubscription } from '@apollo/client/react';
import { type ReactNode, useEffect, useState } from 'react';
import {
  ChangedDocument,
  RecentChangesDocument,
  StorageDocument,
} from '../generated/operations.js';
import { isLive } from '../graph/client.js';
import { Card, PageHeading } from '../ui/heading.js';
import { Loaded } from '../ui/loaded.js';
import { Badge } from '../ui/notice.js';
import { RecentChanges } from './recent-changes.js';
import { SourceCards } from './source-cards.js';
import { StorageCharts, Totals } from './storage.js';

/** A sync sends changes by the thousand, and one reload serves all that came in this time. */
const GATHER_MS = 600;

export function Overview(): ReactNode {
  // Its counts are not pages, so they stay out of the cache's paged lists.
  const storage = useQuery(StorageDocument, { fetchPolicy: 'no-cache' });
  const changes = useQuery(RecentChangesDocument);
  const live = useReactiveVar(isLive);
  const [isBehind, setBehind] = useState(false);
  useSubscription(ChangedDocument, {
    fetchPolicy: 'no-cache',
    ignoreResults: true,
    onData: () => setBehind(true),
  });
  // Whatever changed while the socket was closed was never sent.
  useEffect(() => setBehind(live), [live]);

  const [reloadStorage, reloadChanges] = [storage.refetch, changes.refetch];
  useEffect(() => {
    if (!isBehind) return undefined;
    const timer = setTimeout(() => {
      setBehind(false);
      void Promise.allSettled([reloadStorage(), reloadChanges()]);
    }, GATHER_MS);
    return () => clearTimeout(timer);
  }, [isBehind, reloadStorage, reloadChanges]);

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

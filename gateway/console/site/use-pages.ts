import { useContext, useState } from 'react';
import { Revision } from '../browse/live.js';
import { type Answer, type Ask, useAnswer } from '../graph/use-answer.js';
import type { Connection } from '../ui/loaded.js';

export interface Pages<Node> extends Answer<Connection<Node>> {
  fetchMore(): Promise<unknown>;
}

/** Loads a list for `Loaded` and `More`. After each change it loads again all the pages that show. */
export function usePages<Node>(
  inputs: unknown[],
  pageAfter: (ask: Ask, after: string | null) => Promise<Connection<Node>>,
): Pages<Node> {
  const key = JSON.stringify(inputs);
  const [wanted, setWanted] = useState({ key, count: 1 });
  const count = wanted.key === key ? wanted.count : 1;
  const answer = useAnswer([key, count, useContext(Revision)], async (ask) => {
    let list = await pageAfter(ask, null);
    for (let loaded = 1; loaded < count && list.pageInfo.hasNextPage; loaded++) {
      const page = await pageAfter(ask, list.pageInfo.endCursor);
      list = { ...page, edges: [...list.edges, ...page.edges] };
    }
    return list;
  });
  return {
    ...answer,
    fetchMore: async () => answer.loading || setWanted({ key, count: count + 1 }),
  };
}

import { type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { RETRY_MS } from '../graph/client.js';
import { problemOf } from '../graph/problems.js';
import type { Answer } from '../graph/use-answer.js';
import { ActionButton } from './action-button.js';
import { focusOn } from './focus.js';
import { Notice } from './notice.js';

interface Props<Data> {
  result: Answer<Data>;
  children(data: Data): ReactNode;
}

/**
 * Renders a query's loading, error and stale states. The last data stays until there is newer, and
 * a retryable error is retried until it clears.
 */
export function Loaded<Data>({ result, children }: Props<Data>): ReactNode {
  const { data, previousData, loading, refetch } = result;
  const shown = data ?? previousData;
  // Apollo Client forgets an error as the next try begins, which would make the notice blink.
  const [error, setError] = useState(result.error);
  if (!loading && error !== result.error) setError(result.error);

  // A second failure comes back as `error`, and so is not shown twice.
  const retry = useCallback(() => void refetch().catch(() => undefined), [refetch]);
  useEffect(() => {
    if (loading || error === undefined || !problemOf(error).isRetryable) return undefined;
    const timer = setTimeout(retry, RETRY_MS);
    return () => clearTimeout(timer);
  }, [error, loading, retry]);

  return (
    <>
      {error !== undefined && (
        <Notice tone={shown ? 'warn' : 'bad'}>
          {problemOf(error).message} {shown && 'This is what was last loaded. '}
          <button type="button" className="link" aria-busy={loading} onClick={retry}>
            Try again
          </button>
        </Notice>
      )}
      {shown ? children(shown) : error === undefined && <Skeleton />}
    </>
  );
}

export function Skeleton(): ReactNode {
  return <div className="skeleton" role="status" aria-label="Loading" />;
}

export interface Connection<Node> {
  totalCount: number;
  edges: { node: Node }[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export function nodesOf<Node>({ edges }: Pick<Connection<Node>, 'edges'>): Node[] {
  return edges.map(({ node }) => node);
}

interface MoreProps {
  list: Connection<unknown>;
  result: { fetchMore(options: { variables: { after: string | null } }): Promise<unknown> };
  /** Names what the list holds, in the plural. */
  of: string;
}

/**
 * Adds the next page, and moves the focus to its first item. The cache joins the pages, by
 * `relayStylePagination`.
 */
export function More({ list, result, of }: MoreProps): ReactNode {
  const { hasNextPage, endCursor } = list.pageInfo;
  const box = useRef<HTMLDivElement>(null);
  const findFirstNew = useRef<() => HTMLElement | undefined>(undefined);
  useEffect(() => {
    const item = findFirstNew.current?.();
    findFirstNew.current = undefined;
    if (item) focusOn(item);
  }, [list.edges.length]);

  function showMore(): Promise<unknown> {
    const parent = box.current?.parentElement;
    const elements = (): HTMLElement[] => [...(parent?.querySelectorAll<HTMLElement>('*') ?? [])];
    const known = new Set(elements());
    // An item that was already shown may have gained elements too, so the search is for a whole one.
    findFirstNew.current = () =>
      elements().find((each) => !known.has(each) && each.matches('li, tr, section, label, a'));
    return result.fetchMore({ variables: { after: endCursor } });
  }

  if (!hasNextPage) return null;
  return (
    <div ref={box} className="more">
      <ActionButton onPress={showMore}>Show more {of}</ActionButton>
      <span className="muted small">
        {list.edges.length.toLocaleString()} of {list.totalCount.toLocaleString()}
      </span>
    </div>
  );
}

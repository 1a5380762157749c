import { useSyncExternalStore } from 'react';

export type Params = Record<string, string | undefined>;

export interface Route {
  page: string;
  params: Params;
}

function subscribe(notify: () => void): () => void {
  addEventListener('hashchange', notify);
  return () => removeEventListener('hashchange', notify);
}

/** The view lives in the URL's fragment, as `#/browse?site=…`, so links and Back work. */
export function useRoute(): Route {
  return routeOf(useSyncExternalStore(subscribe, () => location.hash));
}

function routeOf(hash: string): Route {
  const [page, query] = hash.replace(/^#\/?/, '').split('?');
  return { page, params: Object.fromEntries(new URLSearchParams(query)) };
}

export function hrefOf(page: string, params: Params = {}): string {
  const given = Object.entries(params).filter((entry): entry is [string, string] =>
    Boolean(entry[1]),
  );
  return `#/${page}${given.length > 0 ? `?${new URLSearchParams(given)}` : ''}`;
}

/** Changes some of the view's parameters without adding to the history. */
export function amendRoute(changes: Params): void {
  const { page, params } = routeOf(location.hash);
  location.replace(hrefOf(page, { ...params, ...changes }));
}

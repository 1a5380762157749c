// Keeps the view in the URL's fragment, as `#/browse?site=…`, so that links and Back work.
import { useSyncExternalStore } from 'react';

export type Params = Record<string, string | undefined>;

export interface Route {
  page: string;
  params: Params;
}

/** Each entry of the history records the fragment of the entry before it. */
type Entry = { previous?: string } | null;

let isGoingBack = false;

history.replaceState(history.state ?? {}, '');
addEventListener('hashchange', ({ oldURL }) => {
  isGoingBack = false;
  if (!history.state) history.replaceState({ previous: new URL(oldURL).hash }, '');
});

function subscribe(notify: () => void): () => void {
  addEventListener('hashchange', notify);
  return () => removeEventListener('hashchange', notify);
}

export function useRoute(): Route {
  return routeOf(useSyncExternalStore(subscribe, () => location.hash));
}

function routeOf(hash: string): Route {
  const [page, ...query] = hash.replace(/^#\/?/, '').split('?');
  return { page, params: Object.fromEntries(new URLSearchParams(query.join('?'))) };
}

/** Returns a link to a view. Empty parameters are left out. */
export function hrefOf(page: string, params: Params = {}): string {
  const given = Object.entries(params).filter((entry): entry is [string, string] =>
    Boolean(entry[1]),
  );
  return `#/${page}${given.length > 0 ? `?${new URLSearchParams(given)}` : ''}`;
}

function hrefWith(changes: Params, hash = location.hash): string {
  const { page, params } = routeOf(hash);
  return hrefOf(page, { ...params, ...changes });
}

/** Changes some of the view's parameters without adding to the history. */
export function amendRoute(changes: Params): void {
  history.replaceState(history.state, '', hrefWith(changes));
  dispatchEvent(new HashChangeEvent('hashchange'));
}

/** Changes some of the view's parameters as a link would, so that Back undoes it. */
export function pushRoute(changes: Params): void {
  location.assign(hrefWith(changes));
}

/**
 * Closes what a parameter opened, such as a dialog. If it was opened from the view behind it, this
 * goes back, which leaves no second entry for that view in the history.
 */
export function closeRoute(name: string): void {
  if (isGoingBack) return;
  const previous = (history.state as Entry)?.previous;
  isGoingBack = previous !== undefined && hrefWith({}, previous) === hrefWith({ [name]: '' });
  if (isGoingBack) history.back();
  else amendRoute({ [name]: '' });
}

/** Writes a list of names, such as a folder's path, as one parameter. A name may hold a slash. */
export function listParam(names: readonly string[]): string {
  return names.map((name) => name.replace(/[%/]/g, encodeURIComponent)).join('/');
}

/** Reads what `listParam` wrote. */
export function listOf(param: string | undefined): string[] {
  if (!param) return [];
  return param.split('/').map((name) => name.replace(/%2[5F]/g, decodeURIComponent));
}

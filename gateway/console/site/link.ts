import { hrefOf, type Params } from '../shell/route.js';

/** Returns a link to a site's page. `view` may name a `model` by its file's id, or an `issue`. */
export function siteHref(id: string, view: Params = {}): string {
  return hrefOf('site', { id, ...view });
}

import { useQuery } from '@apollo/client/react';
import { SitesDocument } from '../generated/operations.js';
import { useHasScope } from '../shell/scopes.js';
import { nodesOf } from '../ui/loaded.js';
import { siteName } from '../ui/labels.js';

/** Names the sites that a key or a webhook is limited to. Null stands for no limit. */
export type SiteNames = (sites: { id: string; name: string }[] | null) => string;

/** Compares with the other sites, so that two of one name can be told apart. */
export function useSiteNames(): SiteNames {
  const { data } = useQuery(SitesDocument, {
    variables: { first: 250 },
    fetchPolicy: 'no-cache',
    skip: !useHasScope('READ'),
  });
  const all = data ? nodesOf(data.sites) : [];
  return (sites) => {
    const names = sites?.map(({ id, name }) => {
      const site = all.find((each) => each.id === id);
      return site ? siteName(site, all) : name;
    });
    return names ? names.join(', ') || 'No site' : 'All sites';
  };
}

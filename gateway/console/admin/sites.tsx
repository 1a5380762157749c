import { useFragment, useMutation, useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  CreateSiteDocument,
  type LinkedSiteFragment,
  LinkedSiteFragmentDoc,
  SiteLinksDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { amendRoute, useRoute } from '../shell/route.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, textOf } from '../ui/form.js';
import { PageHeading } from '../ui/heading.js';
import { siteName } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { SearchBox } from '../ui/search-box.js';
import { SiteCard } from './site-card.js';

export function Sites(): ReactNode {
  const { search = '' } = useRoute().params;
  const result = useQuery(SiteLinksDocument, { variables: { search } });
  const [createSite] = useMutation(CreateSiteDocument, { refetchQueries: [SiteLinksDocument] });
  // The site that was just made comes first, since its name may put it on a later page.
  const [newId, setNewId] = useState<string>();
  const made = useFragment({
    fragment: LinkedSiteFragmentDoc,
    fragmentName: 'LinkedSite',
    from: newId ? { __typename: 'Site', id: newId } : null,
  });
  const withNewFirst = (sites: LinkedSiteFragment[]): LinkedSiteFragment[] =>
    made.complete ? [made.data, ...sites.filter(({ id }) => id !== newId)] : sites;

  async function create(values: FormData): Promise<void> {
    const { data } = await createSite({ variables: { name: textOf(values, 'name') } });
    setNewId(accepted(data?.createSite).site?.id);
  }

  function find(text: string): void {
    setNewId(undefined);
    amendRoute({ search: text });
  }

  return (
    <>
      <PageHeading
        title="Sites"
        lead="A site links one building’s projects at every vendor. Keys can be limited to sites."
      >
        <div className="row">
          <SearchBox label="Search the sites" value={search} onSearch={find} />
          <DialogButton text="New site" className="primary">
            {(close) => (
              <Form action="Make the site" onSubmit={(values) => create(values).then(close)}>
                <Field label="Name">
                  <input name="name" required />
                </Field>
              </Form>
            )}
          </DialogButton>
        </div>
      </PageHeading>
      <Loaded result={result}>
        {({ sites }) => (
          <>
            <SiteCards sites={withNewFirst(nodesOf(sites))} isSearch={Boolean(search)} />
            <More list={sites} result={result} of="sites" />
          </>
        )}
      </Loaded>
    </>
  );
}

function SiteCards({
  sites,
  isSearch,
}: {
  sites: LinkedSiteFragment[];
  isSearch: boolean;
}): ReactNode {
  if (sites.length === 0 && isSearch)
    return <Empty title="No site matches">Try fewer words.</Empty>;
  if (sites.length === 0) {
    return (
      <Empty title="No sites yet" icon="building">
        Make one, and projects with a similar name are suggested for it.
      </Empty>
    );
  }
  return (
    <div className="site-cards">
      {sites.map((site) => (
        <SiteCard key={site.id} site={site} title={siteName(site, sites)} />
      ))}
    </div>
  );
}

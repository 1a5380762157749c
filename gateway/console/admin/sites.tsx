import { useMutation, useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { CreateSiteDocument, SiteLinksDocument } from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, textOf } from '../ui/form.js';
import { PageHeading } from '../ui/heading.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { SiteCard } from './site-card.js';

export function Sites(): ReactNode {
  const result = useQuery(SiteLinksDocument);
  const [createSite] = useMutation(CreateSiteDocument, { refetchQueries: [SiteLinksDocument] });
  const create = async (values: FormData): Promise<unknown> =>
    accepted((await createSite({ variables: { name: textOf(values, 'name') } })).data?.createSite);

  return (
    <>
      <PageHeading
        title="Sites"
        lead="A site links one building’s projects at every vendor. Keys can be limited to sites."
      >
        <DialogButton text="New site" className="primary">
          {(close) => (
            <Form action="Make the site" onSubmit={(values) => create(values).then(close)}>
              <Field label="Name">
                <input name="name" required />
              </Field>
            </Form>
          )}
        </DialogButton>
      </PageHeading>
      <Loaded result={result}>
        {({ sites }) =>
          sites.edges.length === 0 ? (
            <Empty title="No sites yet" icon="building">
              Make one, and projects with a similar name are suggested for it.
            </Empty>
          ) : (
            <>
              <div className="site-cards">
                {nodesOf(sites).map((site) => (
                  <SiteCard key={site.id} site={site} />
                ))}
              </div>
              <More list={sites} result={result} of="sites" />
            </>
          )
        }
      </Loaded>
    </>
  );
}

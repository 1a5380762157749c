import { useMutation, useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  ApiKeysDocument,
  type KeyRowFragment,
  RevokeApiKeyDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { Ago } from '../ui/ago.js';
import { DialogButton } from '../ui/dialog.js';
import { Form } from '../ui/form.js';
import { PageHeading } from '../ui/heading.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Badge, Empty } from '../ui/notice.js';
import { NewKey } from './new-key.js';

export function Keys(): ReactNode {
  const result = useQuery(ApiKeysDocument);
  return (
    <>
      <PageHeading title="Keys" lead="Who may use the graph, for what, and on which sites.">
        <DialogButton text="New key" className="primary">
          {() => <NewKey />}
        </DialogButton>
      </PageHeading>
      <Loaded result={result}>
        {({ apiKeys }) =>
          apiKeys.edges.length === 0 ? (
            <Empty title="No keys yet" icon="key">
              Make one for each app or partner, so that each can be revoked alone.
            </Empty>
          ) : (
            <>
              <ul className="card rows" aria-label="Keys">
                {nodesOf(apiKeys).map((apiKey) => (
                  <KeyRow key={apiKey.id} apiKey={apiKey} />
                ))}
              </ul>
              <More list={apiKeys} result={result} of="keys" />
            </>
          )
        }
      </Loaded>
    </>
  );
}

function KeyRow({ apiKey }: { apiKey: KeyRowFragment }): ReactNode {
  const { id, name, scopes, sites, createdAt, expiresAt, revokedAt } = apiKey;
  const [revokeApiKey] = useMutation(RevokeApiKeyDocument, { variables: { id } });
  const revoke = async (): Promise<unknown> => accepted((await revokeApiKey()).data?.revokeApiKey);
  const hasExpired = expiresAt !== null && Date.parse(expiresAt) <= Date.now();
  const ending = revokedAt ? 'Revoked' : hasExpired ? 'Expired' : undefined;

  return (
    <li className="row">
      <span className="status-column">
        <Badge tone={ending ? 'plain' : 'good'}>{ending ?? 'Active'}</Badge>
      </span>
      <div className="grow">
        <strong>{name}</strong>
        <small>
          {sites ? sites.map((site) => site.name).join(', ') || 'No site' : 'All sites'} · made{' '}
          <Ago time={createdAt} />
          {expiresAt && !ending && (
            <>
              {' '}
              · expires <Ago time={expiresAt} />
            </>
          )}
        </small>
      </div>
      {scopes.map((scope) => (
        <code key={scope}>{scope}</code>
      ))}
      {!ending && (
        <DialogButton text="Revoke" title={`Revoke ${name}`}>
          {() => (
            <Form action="Revoke the key" isDangerous onSubmit={revoke}>
              <p>
                It stops working at once, with its subscriptions, links and running jobs. This
                cannot be undone.
              </p>
            </Form>
          )}
        </DialogButton>
      )}
    </li>
  );
}

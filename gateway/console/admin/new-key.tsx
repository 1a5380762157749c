import { useMutation, useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  ApiKeysDocument,
  CreateApiKeyDocument,
  type Scope,
  SitesDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { Check, Field, Form, Options, textOf } from '../ui/form.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';

const DAY_MS = 86_400_000;

const scopes: Record<Scope, string> = {
  READ: 'list and download',
  CONVERT: 'upload and convert',
  WRITE: 'upload, copy, publish, rename and delete',
  ISSUES_READ: 'read issues',
  ISSUES_WRITE: 'raise, edit and comment on issues',
  WEBHOOKS: 'have webhooks of its own',
  VENDOR_READ: 'read a vendor’s own data',
  VENDOR_WRITE: 'change a vendor’s own data',
  ADMIN: 'everything, keys and sites included',
};

export function NewKey(): ReactNode {
  const [createApiKey] = useMutation(CreateApiKeyDocument, {
    fetchPolicy: 'no-cache',
    refetchQueries: [ApiKeysDocument],
  });
  const [isLimited, setLimited] = useState(false);
  const [secret, setSecret] = useState<string | null>(null);

  async function submit(values: FormData): Promise<void> {
    const days = Number(textOf(values, 'days'));
    const input = {
      name: textOf(values, 'name'),
      scopes: values.getAll('scope') as Scope[],
      expiresAt: days ? new Date(Date.now() + days * DAY_MS).toISOString() : null,
      ...(isLimited ? { siteIds: values.getAll('site') as string[] } : { allSites: true }),
    };
    setSecret(accepted((await createApiKey({ variables: { input } })).data?.createApiKey).secret);
  }

  if (secret) {
    return (
      <div className="stack">
        <Notice tone="good">Copy the key now. It is shown this once.</Notice>
        <input
          className="secret"
          aria-label="The new key"
          value={secret}
          readOnly
          autoFocus
          onFocus={({ target }) => target.select()}
        />
      </div>
    );
  }
  return (
    <Form action="Make the key" onSubmit={submit}>
      <Field label="Name">
        <input name="name" placeholder="Who or what it is for" required />
      </Field>
      <fieldset>
        <legend>Scopes</legend>
        {Object.entries(scopes).map(([scope, meaning]) => (
          <Check key={scope} name="scope" value={scope} defaultChecked={scope === 'READ'}>
            <code>{scope}</code> {meaning}
          </Check>
        ))}
      </fieldset>
      <div className="pairs">
        <Field label="Sees">
          <select onChange={({ target }) => setLimited(target.value === 'some')}>
            <Options labels={{ all: 'All sites', some: 'Some sites' }} />
          </select>
        </Field>
        <Field label="Expires">
          <select name="days">
            <Options labels={{ 0: 'Never', 7: 'In 7 days', 30: 'In 30 days', 365: 'In a year' }} />
          </select>
        </Field>
      </div>
      {isLimited && <SiteChecks />}
    </Form>
  );
}

function SiteChecks(): ReactNode {
  const result = useQuery(SitesDocument);
  return (
    <Loaded result={result}>
      {({ sites }) => (
        <fieldset>
          <legend>Sites</legend>
          {sites.totalCount === 0 && (
            <p className="muted">There are none yet. Make one under Sites.</p>
          )}
          {nodesOf(sites).map(({ id, name }) => (
            <Check key={id} name="site" value={id}>
              {name}
            </Check>
          ))}
          <More list={sites} result={result} of="sites" />
        </fieldset>
      )}
    </Loaded>
  );
}

import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { ApiKeysDocument, CreateApiKeyDocument, type Scope } from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { Check, Field, Form, Options, textOf } from '../ui/form.js';
import { DAY_MS } from './activity.js';
import { Secret } from './secret.js';
import { type ChosenSites, idsOf, SitePicker } from './site-picker.js';

export const scopeMeanings: Record<Scope, string> = {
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

/** These reach past sites, so a key that is limited to sites cannot hold them. */
const unlimitedScopes = ['VENDOR_READ', 'VENDOR_WRITE', 'ADMIN'];

export function NewKey(): ReactNode {
  const [createApiKey] = useMutation(CreateApiKeyDocument, {
    fetchPolicy: 'no-cache',
    refetchQueries: [ApiKeysDocument],
  });
  const [sites, setSites] = useState<ChosenSites>(null);
  const [secret, setSecret] = useState<string | null>(null);

  async function submit(values: FormData): Promise<void> {
    const days = Number(textOf(values, 'days'));
    const input = {
      name: textOf(values, 'name'),
      scopes: values.getAll('scope') as Scope[],
      expiresAt: days ? new Date(Date.now() + days * DAY_MS).toISOString() : null,
      ...(sites ? { siteIds: idsOf(sites) } : { allSites: true }),
    };
    setSecret(accepted((await createApiKey({ variables: { input } })).data?.createApiKey).secret);
  }

  if (secret) return <Secret noun="key" secret={secret} />;
  return (
    <Form action="Make the key" onSubmit={submit}>
      <Field label="Name">
        <input name="name" placeholder="Who or what it is for" required />
      </Field>
      <SitePicker label="Sees" chosen={sites} onChange={setSites} />
      <fieldset>
        <legend>Scopes</legend>
        {Object.entries(scopeMeanings)
          .filter(([scope]) => !sites || !unlimitedScopes.includes(scope))
          .map(([scope, meaning]) => (
            <Check key={scope} name="scope" value={scope} defaultChecked={scope === 'READ'}>
              <code>{scope}</code> {meaning}
            </Check>
          ))}
        {sites && (
          <small>Only a key for all sites can be an admin or use a vendor’s own data.</small>
        )}
      </fieldset>
      <Field label="Expires">
        <select name="days">
          <Options labels={{ 0: 'Never', 7: 'In 7 days', 30: 'In 30 days', 365: 'In a year' }} />
        </select>
      </Field>
    </Form>
  );
}

import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  CreateWebhookDocument,
  type WebhookEvent,
  WebhooksDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { useHasScope } from '../shell/scopes.js';
import { Check, Field, Form, textOf } from '../ui/form.js';
import { Secret } from './secret.js';
import { type ChosenSites, idsOf, SitePicker } from './site-picker.js';

export const eventNames: Record<WebhookEvent, string> = {
  CATALOG_CHANGED: 'Changes',
  JOB_FINISHED: 'Finished jobs',
};

export function NewWebhook(): ReactNode {
  const [createWebhook] = useMutation(CreateWebhookDocument, {
    refetchQueries: [WebhooksDocument],
  });
  const [sites, setSites] = useState<ChosenSites>(null);
  const [secret, setSecret] = useState<string | null>(null);
  const mayRead = useHasScope('READ');
  const seesChanges = useHasScope('ISSUES_READ') || mayRead;
  const events: WebhookEvent[] = seesChanges
    ? ['CATALOG_CHANGED', 'JOB_FINISHED']
    : ['JOB_FINISHED'];

  async function submit(values: FormData): Promise<void> {
    const input = {
      url: textOf(values, 'url'),
      events: values.getAll('event') as WebhookEvent[],
      siteIds: idsOf(sites),
    };
    setSecret(accepted((await createWebhook({ variables: { input } })).data?.createWebhook).secret);
  }

  if (secret) {
    return (
      <Secret noun="signing secret" secret={secret}>
        The receiver checks each message with it, using any Standard Webhooks library.
      </Secret>
    );
  }
  return (
    <Form action="Make the webhook" onSubmit={submit}>
      <Field label="URL">
        <input name="url" type="url" placeholder="https://" required />
      </Field>
      <fieldset>
        <legend>Events</legend>
        {events.map((event) => (
          <Check key={event} name="event" value={event} defaultChecked>
            {eventNames[event]}
          </Check>
        ))}
      </fieldset>
      {mayRead && <SitePicker label="Hears of" chosen={sites} onChange={setSites} />}
    </Form>
  );
}

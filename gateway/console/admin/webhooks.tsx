import { useMutation, useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  DeleteWebhookDocument,
  EnableWebhookDocument,
  type WebhookDisabledReason,
  type WebhookRowFragment,
  WebhooksDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { ActionButton } from '../ui/action-button.js';
import { Ago } from '../ui/ago.js';
import { DialogButton } from '../ui/dialog.js';
import { Form } from '../ui/form.js';
import { Card } from '../ui/heading.js';
import { Loaded, More } from '../ui/loaded.js';
import { Badge } from '../ui/notice.js';
import { Deliveries } from './deliveries.js';
import { eventNames, NewWebhook } from './new-webhook.js';
import type { SiteNames } from './site-names.js';

const reasons: Record<WebhookDisabledReason, string> = {
  GONE: 'Its receiver answered that it is gone.',
  BACKLOG_FULL: 'Too many messages were waiting.',
  KEY_ENDED: 'Its key was revoked or has expired.',
};

export function Webhooks({ siteNames }: { siteNames: SiteNames }): ReactNode {
  const result = useQuery(WebhooksDocument);
  const newButton = <DialogButton text="New webhook">{() => <NewWebhook />}</DialogButton>;
  return (
    <Card title="Webhooks" aside={newButton}>
      <Loaded result={result}>
        {({ webhooks }) =>
          webhooks.edges.length === 0 ? (
            <p className="muted">
              No webhooks yet. A webhook posts changes and finished jobs to a URL of yours.
            </p>
          ) : (
            <>
              <ul className="rows" aria-label="Webhooks">
                {webhooks.edges.map(({ node }, index) => (
                  <WebhookRow
                    key={node.id}
                    webhook={node}
                    sites={siteNames(node.sites)}
                    cursorBefore={webhooks.edges[index - 1]?.cursor}
                  />
                ))}
              </ul>
              <More list={webhooks} result={result} of="webhooks" />
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

interface RowProps {
  webhook: WebhookRowFragment;
  sites: string;
  cursorBefore?: string;
}

function WebhookRow({ webhook, sites, cursorBefore }: RowProps): ReactNode {
  const { id, url, events, owner, disabledReason, pausedUntil } = webhook;
  const variables = { id };
  const [enableWebhook] = useMutation(EnableWebhookDocument, { variables });
  const [deleteWebhook] = useMutation(DeleteWebhookDocument, {
    variables,
    refetchQueries: [WebhooksDocument],
    awaitRefetchQueries: true,
  });
  const enable = async (): Promise<unknown> =>
    accepted((await enableWebhook()).data?.enableWebhook);
  const remove = async (): Promise<unknown> =>
    accepted((await deleteWebhook()).data?.deleteWebhook);

  return (
    <li className="row">
      <span className="status-column">
        <Badge tone={disabledReason ? 'bad' : pausedUntil ? 'warn' : 'good'}>
          {disabledReason ? 'Off' : pausedUntil ? 'Paused' : 'On'}
        </Badge>
      </span>
      <div className="grow">
        <strong>{url}</strong>
        <small>
          {events.map((event) => eventNames[event]).join(', ')}
          {webhook.sites && ` · ${sites}`}
          {owner && ` · belongs to ${owner.name}`}
        </small>
        {disabledReason && <small>{reasons[disabledReason]}</small>}
        {!disabledReason && pausedUntil && (
          <small>
            Its receiver asked for a pause, which ends <Ago time={pausedUntil} />.
          </small>
        )}
      </div>
      <div className="row">
        {disabledReason && disabledReason !== 'KEY_ENDED' && (
          <ActionButton label={`Turn on ${url}`} onPress={enable}>
            Turn on
          </ActionButton>
        )}
        <DialogButton text="Deliveries" title={`Deliveries to ${url}`} isWide>
          {() => <Deliveries webhookId={id} cursorBefore={cursorBefore} />}
        </DialogButton>
        <DialogButton text="Delete" title={`Delete ${url}`}>
          {() => (
            <Form action="Delete the webhook" isDangerous onSubmit={remove}>
              <p>Nothing more is posted to it, and its deliveries are deleted with it.</p>
            </Form>
          )}
        </DialogButton>
      </div>
    </li>
  );
}

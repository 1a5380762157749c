import { useApolloClient, useMutation, useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useState } from 'react';
import {
  DeliveriesDocument,
  type DeliveryFragment,
  RedeliverWebhookDocument,
  type WebhookDeliveryStatus,
  WebhooksDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { ActionButton } from '../ui/action-button.js';
import { Ago } from '../ui/ago.js';
import { Options } from '../ui/form.js';
import { counted } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Badge, type Tone } from '../ui/notice.js';
import { eventNames } from './new-webhook.js';

const POLL_MS = 3000;

const statusNames: Record<WebhookDeliveryStatus, string> = {
  PENDING: 'Pending',
  DELIVERED: 'Delivered',
  FAILED: 'Failed',
};
const tones: Record<WebhookDeliveryStatus, Tone> = {
  PENDING: 'busy',
  DELIVERED: 'good',
  FAILED: 'bad',
};

interface Props {
  webhookId: string;
  /** The graph has no field for one webhook, so it is fetched as the page after this cursor. */
  cursorBefore?: string;
}

/** Shows a webhook's log a page at a time, and keeps it current. */
export function Deliveries({ webhookId, cursorBefore }: Props): ReactNode {
  const [{ status, cursors }, setView] = useState({ status: '', cursors: [] as string[] });
  const statuses = status ? [status as WebhookDeliveryStatus] : undefined;
  const result = useQuery(DeliveriesDocument, {
    variables: { cursorBefore, statuses, after: cursors.at(-1) },
    fetchPolicy: 'no-cache',
    pollInterval: POLL_MS,
  });
  const turnTo = (next: string[]): void => setView({ status, cursors: next });

  // An attempt that is seen here may have turned the webhook off, which its row must then show.
  const client = useApolloClient();
  const reason = result.data?.webhooks.nodes[0]?.disabledReason;
  useEffect(() => {
    if (reason) client.refetchQueries({ include: [WebhooksDocument] }).catch(() => undefined);
  }, [client, reason]);

  return (
    <div className="stack deliveries">
      <select
        aria-label="Status"
        onChange={({ target }) => setView({ status: target.value, cursors: [] })}
      >
        <Options labels={{ '': 'Any status', ...statusNames }} />
      </select>
      <Loaded result={result}>
        {({ webhooks: { nodes } }) => {
          if (nodes[0]?.id !== webhookId) return <p>This webhook has been deleted.</p>;
          const { deliveries, disabledReason } = nodes[0];
          const { hasNextPage, endCursor } = deliveries.pageInfo;
          if (deliveries.totalCount === 0) return <p className="muted">No deliveries.</p>;
          return (
            <>
              <ul className="rows" aria-label="Deliveries">
                {deliveries.nodes.map((delivery) => (
                  <Delivery key={delivery.id} delivery={delivery} isOn={!disabledReason} />
                ))}
              </ul>
              <div className="more">
                {cursors.length > 0 && (
                  <button onClick={() => turnTo(cursors.slice(0, -1))}>Newer</button>
                )}
                {hasNextPage && endCursor && (
                  <button onClick={() => turnTo([...new Set([...cursors, endCursor])])}>
                    Older
                  </button>
                )}
                <span className="muted small">{deliveries.totalCount.toLocaleString()} in all</span>
              </div>
            </>
          );
        }}
      </Loaded>
    </div>
  );
}

function Delivery({ delivery, isOn }: { delivery: DeliveryFragment; isOn: boolean }): ReactNode {
  const { id, event, status, createdAt, nextAttemptAt, attempts, payload } = delivery;
  const [redeliverWebhook] = useMutation(RedeliverWebhookDocument, {
    variables: { id },
    refetchQueries: [DeliveriesDocument],
    awaitRefetchQueries: true,
  });
  const redeliver = async (): Promise<unknown> =>
    accepted((await redeliverWebhook()).data?.redeliverWebhook);

  return (
    <li className="row">
      <span className="status-column">
        <Badge tone={tones[status]}>{statusNames[status]}</Badge>
      </span>
      <div className="grow">
        <strong>{eventNames[event]}</strong>
        <small>
          <Ago time={createdAt} /> · {counted(attempts.length, 'attempt')}
          {nextAttemptAt && ` · next at ${new Date(nextAttemptAt).toLocaleString()}`}
        </small>
        {status !== 'DELIVERED' && <small>{attempts.at(-1)?.error}</small>}
      </div>
      {isOn && (
        <ActionButton onPress={redeliver}>
          {status === 'PENDING' ? 'Send now' : 'Send again'}
        </ActionButton>
      )}
      <details>
        <summary>Attempts and message</summary>
        <ol>
          {attempts.map((attempt, index) => (
            <li key={index}>
              {new Date(attempt.at).toLocaleString()}:{' '}
              {attempt.error ?? `It answered with HTTP ${attempt.status}.`}
            </li>
          ))}
        </ol>
        <small>Sent with the id {id}</small>
        <pre>{JSON.stringify(payload, null, 2)}</pre>
      </details>
    </li>
  );
}

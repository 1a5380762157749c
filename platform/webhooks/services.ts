import type { Logger } from 'pino';
import type { Callers } from '../access/callers.js';
import type { Secrets } from '../access/secrets.js';
import type { Database } from '../db/database.js';
import type { CatalogFor } from '../index/catalog-view.js';
import type { IndexReader } from '../index/index-reader.js';
import type { Events } from '../stores/events.js';
import { SourceSecrets } from '../vendor/source-secrets.js';
import { Audiences } from './audience.js';
import { ChangeCollector } from './change-collector.js';
import { WebhookDeliveries } from './deliveries.js';
import { WebhookDispatcher } from './dispatcher.js';
import { JobCollector } from './job-collector.js';
import { SIGNING_SECRETS, type WebhookLimits, type WebhookSettings } from './records.js';
import { WebhookSender } from './sender.js';
import { Webhooks } from './webhooks.js';

interface Parts {
  db: Database;
  events: Events;
  secrets: Secrets;
  callers: Callers;
  reader: IndexReader;
  catalogFor: CatalogFor;
}

export interface WebhookServices {
  readonly webhooks: Webhooks;
  readonly webhookDeliveries: WebhookDeliveries;
  readonly webhookDispatcher: WebhookDispatcher;
}

/** Builds the services of this folder. */
export function assembleWebhooks(
  { db, events, secrets, callers, reader, catalogFor }: Parts,
  settings: { webhooks: WebhookSettings; limits: WebhookLimits },
  log: Logger,
  stopping: AbortSignal,
): WebhookServices {
  const signingSecrets = new SourceSecrets(db, secrets, SIGNING_SECRETS);
  const audiences = new Audiences(callers, catalogFor);
  const changes = new ChangeCollector(db, audiences);
  const jobs = new JobCollector(db, reader, audiences, settings.limits);
  const sender = new WebhookSender(db, audiences, signingSecrets, settings.webhooks, stopping);
  return {
    webhooks: new Webhooks(db, events, audiences, signingSecrets, settings),
    webhookDeliveries: new WebhookDeliveries(db, events, audiences, settings.limits),
    webhookDispatcher: new WebhookDispatcher(events, { changes, jobs }, sender, log, stopping),
  };
}

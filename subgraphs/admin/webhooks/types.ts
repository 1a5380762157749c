import { Field, ID, Int, ObjectType, registerEnumType, Root } from 'type-graphql';
import { connectionOf, Costs, DateTime, described, Json } from '../../../platform/graph/index.js';
import {
  type AttemptRecord,
  type DeliveryRecord,
  WebhookDeliveryStatus,
  WebhookDisabledReason,
  WebhookEvent,
  type WebhookRecord,
} from '../../../platform/webhooks/records.js';

/** A payload is checked against the index, for up to 100 items. */
const PAYLOAD_COST = 5;

registerEnumType(WebhookEvent, {
  name: 'WebhookEvent',
  description: 'What a webhook can be told of. More may be added.',
  valuesConfig: described({
    CATALOG_CHANGED: 'Up to 100 entries of `changes`, as the type `catalog.changed`.',
    JOB_FINISHED: 'A job that succeeded, failed or was cancelled, as the type `job.finished`.',
  }),
});

registerEnumType(WebhookDeliveryStatus, {
  name: 'WebhookDeliveryStatus',
  description: 'Where a delivery stands.',
  valuesConfig: described({
    PENDING: 'It will be tried, or tried again.',
    DELIVERED: 'The receiver answered with a 2xx status.',
    FAILED:
      'Every attempt failed, its webhook was turned off, or nothing was left to send. It can be redelivered.',
  }),
});

registerEnumType(WebhookDisabledReason, {
  name: 'WebhookDisabledReason',
  description: 'Why a webhook was turned off. More may be added.',
  valuesConfig: described({
    GONE: 'Its receiver answered HTTP 410.',
    BACKLOG_FULL: 'More than `limits.webhookBacklog` messages were pending.',
    KEY_ENDED: 'Its key was revoked or has expired, so it cannot be turned on again.',
  }),
});

@ObjectType({ description: 'A URL that the gateway posts signed events to.' })
export class Webhook implements Omit<WebhookRecord, 'ownerId' | 'siteIds'> {
  @Field(() => ID, { description: 'Identifies it.' })
  id!: string;

  @Field(() => String, { description: 'Where events are posted.' })
  url!: string;

  @Field(() => [WebhookEvent], { description: 'What it is told of.' })
  events!: WebhookEvent[];

  @Field(() => DateTime, { description: 'When it was made. It hears of nothing earlier.' })
  createdAt!: string;

  @Field(() => WebhookDisabledReason, {
    nullable: true,
    description: 'Why it is turned off; null while it is on. See `enableWebhook`.',
  })
  disabledReason!: WebhookDisabledReason | null;

  @Field(() => DateTime, { nullable: true, description: 'When it was turned off, while it is.' })
  disabledAt!: string | null;

  @Field(() => DateTime, {
    nullable: true,
    description: "While its receiver's `Retry-After` lasts, when sending will go on.",
  })
  pausedUntil!: string | null;
}

@ObjectType({ description: 'One try at a delivery.' })
export class WebhookAttempt implements AttemptRecord {
  @Field(() => DateTime, { description: 'When it began.' })
  at!: string;

  @Field(() => Int, { nullable: true, description: "The receiver's HTTP status, if it answered." })
  status?: number;

  @Field(() => String, { nullable: true, description: 'Why it failed, if it did.' })
  error?: string;
}

@ObjectType({ description: 'One message to one webhook.' })
export class WebhookDelivery implements Omit<DeliveryRecord, 'readPayload'> {
  @Field(() => ID, { description: 'Sent as `webhook-id`, and the same on every attempt.' })
  id!: string;

  @Field(() => WebhookEvent, { description: 'What it tells of.' })
  event!: WebhookEvent;

  @Field(() => WebhookDeliveryStatus, { description: 'Where it stands.' })
  status!: WebhookDeliveryStatus;

  @Field(() => Json, {
    description: "The body as it would be posted now, with only what the webhook's key may see.",
  })
  @Costs(PAYLOAD_COST)
  payload(@Root() delivery: DeliveryRecord): Promise<unknown> {
    return delivery.readPayload();
  }

  @Field(() => DateTime, { description: 'When it was made.' })
  createdAt!: string;

  @Field(() => DateTime, {
    nullable: true,
    description: 'When it will next be tried, while `PENDING`.',
  })
  nextAttemptAt!: string | null;

  @Field(() => [WebhookAttempt], { description: 'Its latest attempts, oldest first.' })
  attempts!: WebhookAttempt[];
}

export const WebhookConnection = connectionOf('Webhook', () => Webhook);
export const WebhookDeliveryConnection = connectionOf('WebhookDelivery', () => WebhookDelivery);

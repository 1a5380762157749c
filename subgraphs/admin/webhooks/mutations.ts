import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import {
  type DeliveryRecord,
  WebhookEvent,
  type WebhookRecord,
} from '../../../platform/webhooks/records.js';
import { Webhook, WebhookDelivery } from './types.js';

@InputType({ description: 'A new webhook.' })
class CreateWebhookInput {
  @Field(() => String, {
    description: 'An http or https URL on the public internet, or in an allowed network.',
  })
  url!: string;

  @Field(() => [WebhookEvent], {
    description: 'What to tell it of. `CATALOG_CHANGED` needs `READ` or `ISSUES_READ`.',
  })
  events!: WebhookEvent[];

  @Field(() => [ID], {
    nullable: true,
    description:
      "Tells it only of what concerns these sites, which leaves out the caller's uploads and results.",
  })
  siteIds?: string[] | null;
}

@InputType({ description: 'Which webhook to delete.' })
class DeleteWebhookInput {
  @Field(() => ID, { description: 'The webhook.' })
  id!: string;
}

@InputType({ description: 'Which webhook to turn on.' })
class EnableWebhookInput {
  @Field(() => ID, { description: 'The webhook.' })
  id!: string;
}

@InputType({ description: 'Which delivery to send again.' })
class RedeliverWebhookInput {
  @Field(() => ID, { description: 'The delivery.' })
  deliveryId!: string;
}

@ObjectType({ description: 'The webhook that a mutation changed.' })
class WebhookPayload extends Payload {
  @Field(() => Webhook, { nullable: true, description: 'Null if the mutation was refused.' })
  webhook?: WebhookRecord;
}

@ObjectType({ description: 'A new webhook, with its secret.' })
class CreateWebhookPayload extends WebhookPayload {
  @Field(() => String, {
    nullable: true,
    description:
      'For any Standard Webhooks library to verify signatures with. It is shown this once.',
  })
  secret?: string;
}

@ObjectType({ description: 'The delivery that a mutation changed.' })
class WebhookDeliveryPayload extends Payload {
  @Field(() => WebhookDelivery, {
    nullable: true,
    description: 'Null if the mutation was refused.',
  })
  delivery?: DeliveryRecord;
}

@Resolver()
export class WebhookMutations {
  @Mutation(() => CreateWebhookPayload, {
    nullable: true,
    description:
      "Starts posting events to a URL. A key's webhook hears only what that key may see, and stops with it.",
  })
  @Requires('WEBHOOKS')
  async createWebhook(
    @Input(() => CreateWebhookInput) input: CreateWebhookInput,
    @Ctx() { platform, caller }: Context,
  ): Promise<CreateWebhookPayload> {
    await platform.callers.requirePresentSecret(caller, 'make a webhook');
    return platform.webhooks.create(caller, input);
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a webhook and its delivery log.',
  })
  @Requires('WEBHOOKS')
  async deleteWebhook(
    @Input(() => DeleteWebhookInput) { id }: DeleteWebhookInput,
    @Ctx() { platform, caller }: Context,
  ): Promise<DeletePayload> {
    await platform.webhooks.delete(caller, id);
    return { deletedId: id };
  }

  @Mutation(() => WebhookPayload, {
    nullable: true,
    description: 'Turns a webhook on again. Its changes go on from where they stopped.',
  })
  @Requires('WEBHOOKS')
  async enableWebhook(
    @Input(() => EnableWebhookInput) { id }: EnableWebhookInput,
    @Ctx() { platform, caller }: Context,
  ): Promise<WebhookPayload> {
    await platform.callers.requirePresentSecret(caller, 'turn a webhook on');
    return { webhook: await platform.webhooks.enable(caller, id) };
  }

  @Mutation(() => WebhookDeliveryPayload, {
    nullable: true,
    description: 'Sends a delivery again now, under the same id, with a new round of retries.',
  })
  @Requires('WEBHOOKS')
  async redeliverWebhook(
    @Input(() => RedeliverWebhookInput) { deliveryId }: RedeliverWebhookInput,
    @Ctx() { platform, caller }: Context,
  ): Promise<WebhookDeliveryPayload> {
    return { delivery: await platform.webhookDeliveries.redeliver(caller, deliveryId) };
  }
}

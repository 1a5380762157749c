import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import { WebhookEvent } from '../../../platform/webhooks/records.js';
import { Webhook, WebhookDelivery } from './types.js';

@InputType({ description: 'A new webhook.' })
class CreateWebhookInput {
  @Field(() => String, {
    description: 'An http or https URL on the public internet, or in an allowed network.',
  })
  url!: string;

  @Field(() => [WebhookEvent], { description: 'What to tell it of.' })
  events!: WebhookEvent[];
}

@InputType({ description: 'Which webhook to delete.' })
class DeleteWebhookInput {
  @Field(() => ID, { description: 'The webhook.' })
  id!: string;
}

@InputType({ description: 'Which delivery to send again.' })
class RedeliverWebhookInput {
  @Field(() => ID, { description: 'The delivery.' })
  deliveryId!: string;
}

@ObjectType({ description: 'A new webhook, with its secret.' })
class CreateWebhookPayload extends Payload {
  @Field(() => Webhook, { nullable: true, description: 'Null if the mutation was refused.' })
  webhook?: Webhook;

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
  delivery?: WebhookDelivery;
}

@Resolver()
export class WebhookMutations {
  @Mutation(() => CreateWebhookPayload, {
    nullable: true,
    description: 'Starts posting events to a URL.',
  })
  @Requires('ADMIN')
  createWebhook(
    @Input(() => CreateWebhookInput) input: CreateWebhookInput,
    @Ctx() { platform }: Context,
  ): Promise<CreateWebhookPayload> {
    return platform.webhooks.create(input);
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a webhook and its delivery log.',
  })
  @Requires('ADMIN')
  async deleteWebhook(
    @Input(() => DeleteWebhookInput) { id }: DeleteWebhookInput,
    @Ctx() { platform }: Context,
  ): Promise<DeletePayload> {
    await platform.webhooks.delete(id);
    return { deletedId: id };
  }

  @Mutation(() => WebhookDeliveryPayload, {
    nullable: true,
    description: 'Sends a delivery again now, under the same id, with a new round of retries.',
  })
  @Requires('ADMIN')
  async redeliverWebhook(
    @Input(() => RedeliverWebhookInput) { deliveryId }: RedeliverWebhookInput,
    @Ctx() { platform }: Context,
  ): Promise<WebhookDeliveryPayload> {
    return { delivery: await platform.webhooks.redeliver(deliveryId) };
  }
}

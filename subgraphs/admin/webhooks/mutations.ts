import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import { unique } from '../../../platform/values/collections.js';
import { randomId } from '../../../platform/values/ids.js';
import { checkLiteralHost } from './addresses.js';
import { DELIVERY_DUE, deliveryOf, signingSecrets, webhookOf } from './records.js';
import { Webhook, WebhookDelivery, WebhookDeliveryStatus, WebhookEvent } from './types.js';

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

const newWebhook = z.object({
  url: z
    .url({ protocol: /^https?$/, error: 'Expected an http or https URL', abort: true })
    .max(2000)
    .transform((text) => new URL(text))
    .refine(
      (url) => !url.username && !url.password,
      'Expected no credentials: verify the signature instead',
    ),
  events: z.array(z.string()).min(1, 'Give at least one event'),
});

@Resolver()
export class WebhookMutations {
  @Mutation(() => CreateWebhookPayload, {
    nullable: true,
    description: 'Starts posting events to a URL.',
  })
  @Requires('ADMIN')
  async createWebhook(
    @Input(() => CreateWebhookInput) input: CreateWebhookInput,
    @Ctx() { platform }: Context,
  ): Promise<CreateWebhookPayload> {
    const { url, events } = checkInput(newWebhook, input);
    checkLiteralHost(url, platform.settings.webhooks.allowedNetworks);

    const id = randomId('Webhook');
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    await signingSecrets(platform).set(id, secret);
    const row = await platform.db.write
      .insertInto('webhooks')
      .values({
        id,
        url: url.href,
        events: JSON.stringify(unique(events)),
        seq: sql`(select value from counters where name = 'seq')`,
        created_at: Date.now(),
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    return { webhook: webhookOf(row), secret };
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
    await platform.db.write.transaction().execute(async (write) => {
      const deleted = await write
        .deleteFrom('webhooks')
        .where('id', '=', id)
        .executeTakeFirstOrThrow();
      if (!deleted.numDeletedRows) throw notFound('webhook', ['id']);
      await write.deleteFrom('webhook_deliveries').where('webhook_id', '=', id).execute();
    });
    await signingSecrets(platform).delete(id);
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
    const row = await platform.db.write
      .updateTable('webhook_deliveries')
      .set({ status: WebhookDeliveryStatus.PENDING, failures: 0, due_at: Date.now() })
      .where('id', '=', deliveryId)
      .returningAll()
      .executeTakeFirst();
    if (!row) throw notFound('delivery', ['deliveryId']);
    platform.events.publish(DELIVERY_DUE);
    return { delivery: deliveryOf(row) };
  }
}

import { Args, ArgsType, Ctx, Field, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import { among } from '../../../platform/db/database.js';
import {
  type Context,
  keysetPage,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import { deliveryOf, webhookOf } from './records.js';
import {
  Webhook,
  WebhookConnection,
  type WebhookDelivery,
  WebhookDeliveryConnection,
  WebhookDeliveryStatus,
} from './types.js';

@ArgsType()
class DeliveriesArgs extends PageArgs {
  @Field(() => [WebhookDeliveryStatus], {
    nullable: true,
    description: 'With any of these statuses.',
  })
  statuses?: WebhookDeliveryStatus[] | null;
}

@Resolver(() => Webhook)
export class WebhookResolver {
  @Query(() => WebhookConnection, { description: 'Every webhook, oldest first.' })
  @Requires('ADMIN')
  webhooks(
    @Args(() => PageArgs) args: PageArgs,
    @Ctx() { platform }: Context,
  ): Promise<Page<Webhook>> {
    const all = platform.db.read.selectFrom('webhooks').selectAll();
    return keysetPage(all, args, {
      list: 'Webhook',
      time: 'created_at',
      direction: 'asc',
      nodeOf: webhookOf,
    });
  }

  @FieldResolver(() => WebhookDeliveryConnection, {
    description: 'Its delivery log, newest first.',
  })
  deliveries(
    @Root() { id }: Webhook,
    @Args(() => DeliveriesArgs) args: DeliveriesArgs,
    @Ctx() { platform: { db } }: Context,
  ): Promise<Page<WebhookDelivery>> {
    let all = db.read.selectFrom('webhook_deliveries').selectAll().where('webhook_id', '=', id);
    if (args.statuses) all = all.where(among(db, 'status', args.statuses));
    const list = ['WebhookDelivery', args.statuses ?? null];
    return keysetPage(all, args, {
      list,
      time: 'created_at',
      direction: 'desc',
      nodeOf: deliveryOf,
    });
  }
}

import { Args, ArgsType, Ctx, Field, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import {
  type Context,
  keysetPage,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import { WebhookDeliveryStatus } from '../../../platform/webhooks/records.js';
import {
  Webhook,
  WebhookConnection,
  type WebhookDelivery,
  WebhookDeliveryConnection,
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
    return keysetPage('Webhook', args, (window) => platform.webhooks.list(window));
  }

  @FieldResolver(() => WebhookDeliveryConnection, {
    description: 'Its delivery log, newest first.',
  })
  deliveries(
    @Root() { id }: Webhook,
    @Args(() => DeliveriesArgs) args: DeliveriesArgs,
    @Ctx() { platform }: Context,
  ): Promise<Page<WebhookDelivery>> {
    const list = ['WebhookDelivery', args.statuses ?? null];
    return keysetPage(list, args, (window) => platform.webhooks.deliveries(id, args, window));
  }
}

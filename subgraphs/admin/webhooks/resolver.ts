import { Args, ArgsType, Ctx, Field, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import type { ApiKeyRecord } from '../../../platform/access/api-keys.js';
import type { SiteRecord } from '../../../platform/access/sites.js';
import {
  type Context,
  keysetPage,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import {
  type DeliveryRecord,
  WebhookDeliveryStatus,
  type WebhookRecord,
} from '../../../platform/webhooks/records.js';
import { Site } from '../entities.js';
import { ApiKey } from '../keys/api-key.js';
import { Webhook, WebhookConnection, WebhookDeliveryConnection } from './types.js';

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
  @Query(() => WebhookConnection, {
    description: "The caller's webhooks, or every webhook for an admin, oldest first.",
  })
  @Requires('WEBHOOKS')
  webhooks(
    @Args(() => PageArgs) args: PageArgs,
    @Ctx() { platform, caller }: Context,
  ): Promise<Page<WebhookRecord>> {
    return keysetPage('Webhook', args, (window) => platform.webhooks.list(caller, window));
  }

  @FieldResolver(() => ApiKey, {
    nullable: true,
    description:
      'The key that it belongs to. Null if an admin made it: no key ends such a webhook.',
  })
  async owner(
    @Root() { ownerId }: WebhookRecord,
    @Ctx() context: Context,
  ): Promise<ApiKeyRecord | null> {
    if (!ownerId) return null;
    return context.once(`keys/${ownerId}`, () => context.platform.keys.findBy('id', ownerId));
  }

  @FieldResolver(() => [Site], {
    nullable: true,
    description: 'The sites that it is narrowed to; null if it is not.',
  })
  async sites(
    @Root() { siteIds }: WebhookRecord,
    @Ctx() { catalog }: Context,
  ): Promise<SiteRecord[] | null> {
    return siteIds && catalog.sitesWith(siteIds);
  }

  @FieldResolver(() => WebhookDeliveryConnection, {
    description: 'Its delivery log, newest first.',
  })
  deliveries(
    @Root() { id }: WebhookRecord,
    @Args(() => DeliveriesArgs) args: DeliveriesArgs,
    @Ctx() { platform, caller }: Context,
  ): Promise<Page<DeliveryRecord>> {
    const list = ['WebhookDelivery', args.statuses ?? null];
    return keysetPage(list, args, (window) =>
      platform.webhookDeliveries.list(caller, id, args, window),
    );
  }
}

import { Ctx, Field, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/check-input.js';
import { notFound } from '../../../platform/errors.js';
import { Context, DeletePayload, Input, Payload, Requires } from '../../../platform/graph/index.js';
import { DashInput, omissible, webUrl } from '../inputs.js';
import { sessions } from '../vendor.js';
import { DashCorebookSettings, DashIntegrationSettings } from './types.js';

@InputType({ description: 'Changes to the link to Corebook. What is left out stays as it is.' })
export class DashUpdateCorebookSettingsInput extends DashInput {
  @Field(() => Boolean, { nullable: true, description: 'Whether Dash shows it.' })
  enabled?: boolean | null;

  @Field(() => String, { nullable: true, description: 'Where it leads. Null clears it.' })
  corebookUrl?: string | null;
}

@InputType({
  description:
    "The URLs of the account's OAuth client. A list that is left out stays as it is, or starts empty.",
})
export class DashIntegrationSettingsInput extends DashInput {
  @Field(() => [String], {
    nullable: true,
    description: "Where a sign-in may return to. Keep the source's `callbackUrl` among them.",
  })
  allowedCallbackUrls?: string[] | null;

  @Field(() => [String], {
    nullable: true,
    description: 'The origins that may sign in from a browser.',
  })
  allowedWebOriginUrls?: string[] | null;

  @Field(() => [String], { nullable: true, description: 'Where a sign-out may return to.' })
  allowedLogoutUrls?: string[] | null;
}

@InputType({ description: 'The OAuth client to delete.' })
export class DashDeleteIntegrationSettingsInput extends DashInput {
  @Field(() => String, { description: 'Its id, to show that this is meant.' })
  clientId!: string;
}

@ObjectType({ description: 'The link to Corebook, as a mutation left it.' })
export class DashCorebookSettingsPayload extends Payload {
  @Field(() => DashCorebookSettings, {
    nullable: true,
    description: 'Null if the mutation was refused.',
  })
  settings?: DashCorebookSettings;
}

@ObjectType({ description: 'The OAuth client, as a mutation left it.' })
export class DashIntegrationSettingsPayload extends Payload {
  @Field(() => DashIntegrationSettings, {
    nullable: true,
    description: 'Null if the mutation was refused.',
  })
  settings?: DashIntegrationSettings;
}

const corebookChanges = z.object({
  enabled: omissible(z.boolean()),
  corebookUrl: webUrl.nullish(),
});

// An app may return to a scheme of its own.
const urlList = omissible(z.array(z.url('Expected a URL')));
const urlLists = z.object({
  allowedCallbackUrls: urlList,
  allowedWebOriginUrls: urlList,
  allowedLogoutUrls: urlList,
});

@Resolver()
export class AccountMutations {
  @Mutation(() => DashCorebookSettingsPayload, {
    nullable: true,
    description: "Changes Dash's link to brand guidelines in Corebook.",
  })
  @Requires('VENDOR_WRITE')
  async dashUpdateCorebookSettings(
    @Input(() => DashUpdateCorebookSettingsInput) input: DashUpdateCorebookSettingsInput,
    @Ctx() context: Context,
  ): Promise<DashCorebookSettingsPayload> {
    const { account, adapter } = sessions.named(context, input.source);
    const changes = checkInput(corebookChanges, input);
    // Dash replaces both settings at once.
    const before = await adapter.session().account.corebook();
    const { enabled = before.enabled, corebookUrl = before.corebookUrl } = changes;
    return {
      settings: await account.putCorebook({ enabled, corebookUrl: corebookUrl ?? undefined }),
    };
  }

  @Mutation(() => DashIntegrationSettingsPayload, {
    nullable: true,
    description: "Makes the Dash account's OAuth client, with a new id and secret.",
  })
  @Requires('ADMIN')
  async dashCreateIntegrationSettings(
    @Input(() => DashIntegrationSettingsInput) input: DashIntegrationSettingsInput,
    @Ctx() context: Context,
  ): Promise<DashIntegrationSettingsPayload> {
    const { account } = sessions.named(context, input.source);
    const {
      allowedCallbackUrls = [],
      allowedWebOriginUrls = [],
      allowedLogoutUrls = [],
    } = checkInput(urlLists, input);
    return {
      settings: await account.createIntegration({
        allowedCallbackUrls,
        allowedWebOriginUrls,
        allowedLogoutUrls,
      }),
    };
  }

  @Mutation(() => DashIntegrationSettingsPayload, {
    nullable: true,
    description: "Changes the URLs of the Dash account's OAuth client.",
  })
  @Requires('ADMIN')
  async dashUpdateIntegrationSettings(
    @Input(() => DashIntegrationSettingsInput) input: DashIntegrationSettingsInput,
    @Ctx() context: Context,
  ): Promise<DashIntegrationSettingsPayload> {
    const { account } = sessions.named(context, input.source);
    return { settings: await account.updateIntegration(checkInput(urlLists, input)) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description:
      "Deletes the Dash account's OAuth client. Expect the source to be locked out until it is given a new one.",
  })
  @Requires('ADMIN')
  async dashDeleteIntegrationSettings(
    @Input(() => DashDeleteIntegrationSettingsInput) input: DashDeleteIntegrationSettingsInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { account } = sessions.named(context, input.source);
    if ((await account.integration())?.clientId !== input.clientId)
      throw notFound('client', ['clientId']);
    await account.deleteIntegration();
    return { deletedId: input.clientId };
  }
}

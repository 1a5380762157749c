import { Ctx, Field, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
  SourceInput,
} from '../../../platform/graph/index.js';
import { omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import { webUrl } from '../inputs.js';
import { sessions } from '../vendor.js';
import { DashCorebookSettings, DashIntegrationSettings } from './types.js';

@InputType({ description: 'Changes to the link to Corebook. What is left out stays as it is.' })
export class DashUpdateCorebookSettingsInput extends SourceInput {
  @Field(() => Boolean, { nullable: true, description: 'Whether Dash shows it.' })
  isEnabled?: boolean | null;

  @Field(() => String, { nullable: true, description: 'Where it leads. Null clears it.' })
  corebookUrl?: string | null;
}

@InputType()
abstract class ClientUrlsInput extends SourceInput {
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

@InputType({ description: 'The URLs of a new OAuth client. A list that is left out starts empty.' })
export class DashCreateIntegrationSettingsInput extends ClientUrlsInput {}

@InputType({ description: "Changes to the OAuth client's URLs. What is left out stays as it is." })
export class DashUpdateIntegrationSettingsInput extends ClientUrlsInput {}

@InputType({ description: 'The OAuth client to delete.' })
export class DashDeleteIntegrationSettingsInput extends SourceInput {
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
  isEnabled: unclearable(z.boolean()),
  corebookUrl: webUrl.nullish(),
});

// Any scheme is allowed, since a sign-in may return to an app's own.
const urls = z.array(z.url('Expected a URL'));
const newUrlLists = z.object({
  allowedCallbackUrls: omittable(urls).transform((list) => list ?? []),
  allowedWebOriginUrls: omittable(urls).transform((list) => list ?? []),
  allowedLogoutUrls: omittable(urls).transform((list) => list ?? []),
});
const urlListChanges = z.object({
  allowedCallbackUrls: unclearable(urls),
  allowedWebOriginUrls: unclearable(urls),
  allowedLogoutUrls: unclearable(urls),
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
    const session = sessions.named(context, input.source);
    const changes = checkInput(corebookChanges, input);
    // Dash replaces both settings at once.
    const before = await session.adapter.session().account.corebook();
    const { isEnabled = before.isEnabled, corebookUrl = before.corebookUrl } = changes;
    const settings = await session.account.putCorebook({ isEnabled, corebookUrl });
    return { settings: session.bind(settings) };
  }

  @Mutation(() => DashIntegrationSettingsPayload, {
    nullable: true,
    description: "Makes the Dash account's OAuth client, with a new id and secret.",
  })
  @Requires('ADMIN')
  async dashCreateIntegrationSettings(
    @Input(() => DashCreateIntegrationSettingsInput) input: DashCreateIntegrationSettingsInput,
    @Ctx() context: Context,
  ): Promise<DashIntegrationSettingsPayload> {
    const session = sessions.named(context, input.source);
    const settings = await session.account.createIntegration(checkInput(newUrlLists, input));
    return { settings: session.bind(settings) };
  }

  @Mutation(() => DashIntegrationSettingsPayload, {
    nullable: true,
    description: "Changes the URLs of the Dash account's OAuth client.",
  })
  @Requires('ADMIN')
  async dashUpdateIntegrationSettings(
    @Input(() => DashUpdateIntegrationSettingsInput) input: DashUpdateIntegrationSettingsInput,
    @Ctx() context: Context,
  ): Promise<DashIntegrationSettingsPayload> {
    const session = sessions.named(context, input.source);
    const settings = await session.account.updateIntegration(checkInput(urlListChanges, input));
    return { settings: session.bind(settings) };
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
    const session = sessions.named(context, input.source);
    if ((await session.account.integration())?.clientId !== input.clientId)
      throw notFound('client', ['clientId']);
    await session.account.deleteIntegration();
    return { deletedId: input.clientId };
  }
}

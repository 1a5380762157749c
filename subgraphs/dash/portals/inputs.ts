import { Field, ID, InputType, ObjectType } from 'type-graphql';
import { Payload, SourceInput } from '../../../platform/graph/index.js';
import { DashVisitorAccess } from '../collections/types.js';
import { DashPortal } from './types.js';

@InputType({
  description:
    'What a portal greets its visitors with. A part that is left out stays as it is; null clears it.',
})
export class DashWelcomeMessageInput {
  @Field(() => String, { nullable: true, description: 'The heading.' })
  title?: string | null;

  @Field(() => String, { nullable: true, description: 'The text under it.' })
  body?: string | null;
}

@InputType({
  description: 'A new portal. Without a passcode, anyone who has its URL can see its folders.',
})
export class DashCreatePortalInput extends SourceInput {
  @Field(() => String, { description: 'What to call it.' })
  name!: string;

  @Field(() => String, { description: 'The end of its URL.' })
  slug!: string;

  @Field(() => [ID], { description: 'The folders that it shows.' })
  folderIds!: string[];

  @Field(() => DashWelcomeMessageInput, {
    nullable: true,
    description: 'What it greets visitors with.',
  })
  welcomeMessage?: DashWelcomeMessageInput | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Whether its front page shows the newest assets.',
  })
  showRecentlyAddedAssets?: boolean | null;

  @Field(() => DashVisitorAccess, {
    nullable: true,
    description: 'What visitors may do. Left out, Dash lets them download.',
  })
  assetPermittedActions?: DashVisitorAccess | null;

  @Field(() => String, { nullable: true, description: 'What visitors must enter. Needs `ADMIN`.' })
  passcode?: string | null;
}

@InputType({ description: 'Changes to a portal. What is left out stays as it is.' })
export class DashUpdatePortalInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  portalId!: string;

  @Field(() => String, { nullable: true, description: 'What to call it.' })
  name?: string | null;

  @Field(() => String, { nullable: true, description: 'The new end of its URL.' })
  slug?: string | null;

  @Field(() => [ID], { nullable: true, description: 'All of the folders that it shows.' })
  folderIds?: string[] | null;

  @Field(() => DashWelcomeMessageInput, {
    nullable: true,
    description: 'What it greets visitors with.',
  })
  welcomeMessage?: DashWelcomeMessageInput | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether its front page shows the newest assets.',
  })
  showRecentlyAddedAssets?: boolean | null;

  @Field(() => DashVisitorAccess, { nullable: true, description: 'What visitors may do.' })
  assetPermittedActions?: DashVisitorAccess | null;

  @Field(() => String, {
    nullable: true,
    description: 'What visitors must enter; null removes it. Either needs `ADMIN`.',
  })
  passcode?: string | null;
}

@InputType({ description: 'The portal to delete.' })
export class DashDeletePortalInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  portalId!: string;
}

@InputType({ description: 'Whom to tell about a portal.' })
export class DashSendPortalEmailInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  portalId!: string;

  @Field(() => String, { description: 'Their address.' })
  email!: string;
}

@InputType({ description: "The portal to get a visitor's token for." })
export class DashCreatePortalTokenInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  portalId!: string;

  @Field(() => String, { nullable: true, description: 'Its passcode, if it has one.' })
  passcode?: string | null;
}

@ObjectType({ description: 'The portal that a mutation saved.' })
export class DashPortalPayload extends Payload {
  @Field(() => DashPortal, { nullable: true, description: 'Null if the mutation was refused.' })
  portal?: DashPortal;
}

@ObjectType({ description: 'Who was told about a portal.' })
export class DashSendPortalEmailPayload extends Payload {
  @Field(() => String, { nullable: true, description: 'Null if the mutation was refused.' })
  sentTo?: string | null;
}

@ObjectType({ description: "A token for a portal's visitor." })
export class DashPortalTokenPayload extends Payload {
  @Field(() => String, {
    nullable: true,
    description: "A bearer token for Dash's own API, with only the portal's permissions.",
  })
  accessToken?: string | null;
}

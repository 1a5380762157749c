import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf, Requires } from '../../../platform/graph/index.js';
import { DashVisitorAccess } from '../collections/types.js';
import { DashRecord } from '../record.js';

@ObjectType({ description: 'What a portal greets its visitors with.' })
export class DashWelcomeMessage {
  @Field(() => String, { nullable: true, description: 'The heading.' })
  title?: string | null;

  @Field(() => String, { nullable: true, description: 'The text under it.' })
  body?: string | null;
}

@ObjectType({ description: 'A public view of some folders, which may ask for a passcode.' })
export class DashPortal extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  portalId!: string;

  @Field(() => String, { description: 'What it is called.' })
  name!: string;

  @Field(() => String, { description: 'The end of its URL.' })
  slug!: string;

  @Field(() => [String], { description: 'Every slug that it has had.' })
  slugs!: string[];

  @Field(() => DashWelcomeMessage, { nullable: true, description: 'What it greets visitors with.' })
  welcomeMessage?: DashWelcomeMessage | null;

  @Field(() => Boolean, { description: 'Whether its front page shows the newest assets.' })
  showRecentlyAddedAssets!: boolean;

  @Field(() => DashVisitorAccess, { description: 'What its visitors may do.' })
  assetPermittedActions!: DashVisitorAccess;

  @Field(() => Boolean, { description: 'Whether visitors need a passcode.' })
  hasPasscode!: boolean;

  @Field(() => String, {
    nullable: true,
    description: 'The passcode, in plain text. Needs `ADMIN`.',
  })
  @Requires('ADMIN')
  passcode?: string | null;

  folderIds!: string[];
}

export const DashPortalConnection = connectionOf('DashPortal', () => DashPortal);

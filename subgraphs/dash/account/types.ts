import { Field, ID, ObjectType } from 'type-graphql';
import { Requires } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';

@ObjectType()
abstract class Branding extends DashRecord {
  @Field(() => String, { nullable: true, description: 'As CSS writes it, such as `#333666`.' })
  accentColor?: string | null;

  @Field(() => String, { nullable: true, description: 'The logo.' })
  logoUrl?: string | null;

  @Field(() => String, { nullable: true, description: 'The picture on the sign-in page.' })
  loginImageUrl?: string | null;

  @Field(() => String, { nullable: true, description: "The icon for a browser's tab." })
  faviconUrl?: string | null;
}

@ObjectType({ description: 'What anyone may know about a Dash account.' })
export class DashPublicAccount extends Branding {
  @Field(() => ID, { description: "Dash's id for it." })
  accountId!: string;

  @Field(() => String, { description: 'The first part of its address.' })
  subdomain!: string;
}

@ObjectType({ description: 'How a Dash account or portal looks.' })
export class DashTheme extends Branding {
  @Field(() => String, { nullable: true, description: 'The picture on the front page.' })
  homepageImageUrl?: string | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether the front page shows the newest assets.',
  })
  showRecentlyAddedAssets?: boolean | null;

  @Field(() => String, { nullable: true, description: '`ACCOUNT` or `PORTAL`.' })
  contextType?: string | null;

  @Field(() => ID, { nullable: true, description: 'The account or portal that it is for.' })
  contextId?: string | null;
}

@ObjectType({ description: 'The link from Dash to brand guidelines in Corebook.' })
export class DashCorebookSettings extends DashRecord {
  @Field(() => Boolean, { description: 'Whether Dash shows it.' })
  isEnabled!: boolean;

  @Field(() => String, { nullable: true, description: 'Where it leads.' })
  corebookUrl?: string | null;
}

@ObjectType({
  description: "The account's OAuth client, which is the one that the gateway signs in with.",
})
export class DashIntegrationSettings extends DashRecord {
  @Field(() => String, { description: "The client's id." })
  clientId!: string;

  @Field(() => String, { nullable: true, description: "The client's secret. Needs `ADMIN`." })
  @Requires('ADMIN')
  clientSecret?: string | null;

  @Field(() => [String], { nullable: true, description: 'Where a sign-in may return to.' })
  allowedCallbackUrls?: string[] | null;

  @Field(() => [String], {
    nullable: true,
    description: 'The origins that may sign in from a browser.',
  })
  allowedWebOriginUrls?: string[] | null;

  @Field(() => [String], { nullable: true, description: 'Where a sign-out may return to.' })
  allowedLogoutUrls?: string[] | null;
}

import { Field, ID, ObjectType, registerEnumType } from 'type-graphql';
import { connectionOf, DateTime, described } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';

export enum DashVisitorAccess {
  VIEW = 'VIEW',
  VIEW_AND_DOWNLOAD = 'VIEW_AND_DOWNLOAD',
}
registerEnumType(DashVisitorAccess, {
  name: 'DashVisitorAccess',
  description: 'What the visitors of a portal or a shared collection may do with its assets.',
  valuesConfig: described({ VIEW: 'Look at them.', VIEW_AND_DOWNLOAD: 'Download them too.' }),
});

@ObjectType({ description: 'The public link to a collection.' })
export class DashCollectionShare {
  @Field(() => ID, { description: "Dash's id for it." })
  shareId!: string;

  @Field(() => String, { description: 'The end of its URL. It may hold a slash.' })
  slug!: string;

  @Field(() => [String], { description: 'Every slug that it has had.' })
  slugs!: string[];

  @Field(() => DateTime, { nullable: true, description: 'Null if it never ends.' })
  expiresAt?: string | null;

  @Field(() => DashVisitorAccess, { description: 'What its visitors may do.' })
  assetPermittedActions!: DashVisitorAccess;
}

@ObjectType({ description: 'A set of assets that someone has gathered.' })
export class DashCollection extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  collectionId!: string;

  @Field(() => String, { description: 'What it is called.' })
  name!: string;

  @Field(() => DateTime, { description: 'When it was made.' })
  createdAt!: string;

  @Field(() => DashCollectionShare, {
    nullable: true,
    description: 'Null unless it has been shared.',
  })
  share?: DashCollectionShare | null;

  creatorId?: string | null;
  collaboratorIds?: string[];
}

export const DashCollectionConnection = connectionOf('DashCollection', () => DashCollection);

import { Field, Float, ID, ObjectType } from 'type-graphql';
import { DateTime, Payload } from '../../../platform/graph/index.js';
import { DatedRecord } from '../common-types.js';
import type { AccountSession } from './session.js';

@ObjectType({ description: 'A plan, whose capacity its projects share.' })
export class CintooSubscription extends DatedRecord {
  @Field(() => String, { nullable: true, description: 'What the plan is called.' })
  name?: string | null;

  @Field(() => Boolean, { description: 'Only an active one takes new projects, or serves tags.' })
  isActive!: boolean;

  @Field(() => Boolean, { description: 'Whether it is a trial.' })
  isTrial!: boolean;

  @Field(() => DateTime, { nullable: true, description: 'When it begins.' })
  startsAt?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'When it ends, if it does.' })
  endsAt?: string | null;

  // The capacities are floats, since Cintoo does not say that an unlimited plan's value fits an
  // Int.
  @Field(() => Float, { nullable: true, description: 'How many scans it allows.' })
  scanCapacity?: number | null;

  @Field(() => Float, { nullable: true, description: 'How many tags it allows.' })
  tagCapacity?: number | null;

  @Field(() => Float, { nullable: true, description: 'How many 360° images it allows.' })
  geoImageCapacity?: number | null;

  session!: AccountSession;
}

@ObjectType({ description: "A place where a project's data can be stored." })
export class CintooRegion {
  @Field(() => String, { description: 'What `cintooCreateProject` takes as `region`.' })
  key!: string;

  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'The kind of storage, such as `azure`.' })
  provider?: string | null;

  @Field(() => String, { nullable: true, description: 'The country that it is in.' })
  countryCode?: string | null;

  @Field(() => Boolean, { description: 'Whether new projects go there unless told otherwise.' })
  isDefault!: boolean;
}

@ObjectType({ description: 'What the signed-in user is in an account.' })
export class CintooAccountPermissions {
  @Field(() => Boolean, { description: 'Owns the account.' })
  isOwner!: boolean;

  @Field(() => Boolean, { description: 'Administers the account.' })
  isAdmin!: boolean;

  @Field(() => Boolean, { description: 'May create projects.' })
  isManager!: boolean;

  @Field(() => Boolean, { description: 'May list every project.' })
  isProjectLister!: boolean;
}

@ObjectType({ description: 'An organisation, with its people, plans and projects.' })
export class CintooAccount extends DatedRecord {
  @Field(() => String, { description: "The organisation's name." })
  name!: string;

  @Field(() => ID, { nullable: true, description: 'The id of `owner`.' })
  ownerId?: string | null;

  @Field(() => CintooAccountPermissions, { description: 'What the signed-in user is in it.' })
  permissions!: CintooAccountPermissions;

  @Field(() => [CintooRegion], { description: 'Where its projects can be stored.' })
  regions!: CintooRegion[];

  session!: AccountSession;
}

@ObjectType({ description: 'The account whose people a mutation changed.' })
export class CintooAccountPayload extends Payload {
  @Field(() => CintooAccount, { nullable: true, description: 'Null if it was refused.' })
  account?: CintooAccount | null;
}

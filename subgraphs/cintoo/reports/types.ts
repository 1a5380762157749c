import { Field, ObjectType } from 'type-graphql';
import { connectionOf, LocalDate } from '../../../platform/graph/index.js';
import type { AccountSession } from '../accounts/session.js';

@ObjectType({ description: 'When a project was last used.' })
export class CintooProjectActivity {
  @Field(() => String, { description: "The project's name." })
  projectName!: string;

  @Field(() => LocalDate, {
    nullable: true,
    description: "Any access through the API counts, the gateway's own syncs included.",
  })
  lastAccessedDate?: string | null;

  /** This is an id of API 1. */
  projectId!: string;

  session!: AccountSession;
}

export const CintooProjectActivityConnection = connectionOf(
  'CintooProjectActivity',
  () => CintooProjectActivity,
);

@ObjectType({ description: 'When a person last used a project.' })
export class CintooUserActivity {
  @Field(() => String, { nullable: true, description: 'The address that they sign in with.' })
  email?: string | null;

  @Field(() => LocalDate, { nullable: true, description: 'Null if they never have.' })
  lastActivityDate?: string | null;

  /** This is an id of API 1. */
  userId!: string;

  session!: AccountSession;
}

export const CintooUserActivityConnection = connectionOf(
  'CintooUserActivity',
  () => CintooUserActivity,
);

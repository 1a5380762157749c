import 'reflect-metadata';
import { Field, ID, ObjectType } from 'type-graphql';

@ObjectType({ description: 'The user that a source signs in as. REX shows others only by id.' })
export class RexUser {
  @Field(() => ID, { description: "As in a project's `ownerId`. Not always a GUID." })
  id!: string;

  @Field(() => String, { nullable: true, description: 'The name to sign in with.' })
  username?: string | null;

  @Field(() => String, { nullable: true, description: 'The email address.' })
  email?: string | null;

  @Field(() => String, { nullable: true, description: 'The given name.' })
  firstName?: string | null;

  @Field(() => String, { nullable: true, description: 'The family name.' })
  lastName?: string | null;

  @Field(() => [String], { description: 'Roles in REX as a whole, such as `USER`.' })
  roles!: string[];
}

import { Field, Float, InputType, Int, ObjectType } from 'type-graphql';
import { connectionOf, LocalDate, Payload } from '../../../platform/graph/index.js';
import type { ShapesparkSession } from '../session.js';

const adminOnly = "Null unless the source's admin manages this user.";

@ObjectType({ description: 'An account that owns scenes.' })
export class ShapesparkUser {
  @Field(() => String, { description: "Its only id at Shapespark, and part of its scenes' URLs." })
  username!: string;

  @Field(() => String, { nullable: true, description: `Its email address. ${adminOnly}` })
  email?: string;

  @Field(() => Boolean, { nullable: true, description: `Whether it has a plan. ${adminOnly}` })
  isActive?: boolean;

  @Field(() => String, {
    nullable: true,
    description: 'Its active plan, told only to an admin that can assign several.',
  })
  planName?: string | null;

  @Field(() => LocalDate, { nullable: true, description: 'When its active plan ends, if ever.' })
  planExpirationDate?: string | null;

  @Field(() => Boolean, {
    description: 'Whether the gateway holds its token, and so can publish for it.',
  })
  hasToken!: boolean;

  session!: ShapesparkSession;
}

export const ShapesparkUserConnection = connectionOf('ShapesparkUser', () => ShapesparkUser);

@ObjectType({ description: 'Something added to a plan.' })
@InputType('ShapesparkPlanAddonInput', { description: 'Something to add to a plan.' })
export class ShapesparkPlanAddon {
  @Field(() => String, {
    description: "Names differ from one of Shapespark's clients to the next.",
  })
  name!: string;

  @Field(() => Int, { description: 'How many times it applies.' })
  count!: number;
}

@ObjectType({ description: "A user's subscription." })
export class ShapesparkPlan {
  @Field(() => String, {
    description: "Names differ from one of Shapespark's clients to the next.",
  })
  name!: string;

  @Field(() => Boolean, { description: 'Whether it holds today.' })
  isActive!: boolean;

  @Field(() => Int, { nullable: true, description: 'How many scenes the user may have.' })
  sceneCountLimit?: number | null;

  @Field(() => LocalDate, { nullable: true, description: 'When it ends, if ever.' })
  expirationDate?: string | null;

  @Field(() => Float, {
    nullable: true,
    description: 'The time until it ends. Shapespark names no unit; it appears to be days.',
  })
  remainingLength?: number | null;

  @Field(() => [ShapesparkPlanAddon], { description: 'What has been added to it.' })
  addons!: ShapesparkPlanAddon[];
}

@ObjectType({ description: 'The user that a mutation changed.' })
export class ShapesparkUserPayload extends Payload {
  /**
   * The user is read only when a query asks, so that a failed read cannot hide that the change was
   * made.
   */
  changed?: { source: string; username: string };
}

@ObjectType({ description: 'A user and its new token.' })
export class ShapesparkUserTokenPayload extends ShapesparkUserPayload {
  @Field(() => String, {
    nullable: true,
    description:
      'The scene creation token, shown this once. The gateway keeps it, encrypted, to publish with.',
  })
  token?: string;
}

@ObjectType({ description: 'Whether a user could be created.' })
export class ShapesparkValidateUserPayload extends Payload {
  @Field(() => Boolean, { nullable: true, description: 'True, or null with `userErrors`.' })
  isValid?: boolean;
}

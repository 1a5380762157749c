import { Field, InputType } from 'type-graphql';
import { LocalDate, SourceInput } from '../../../platform/graph/index.js';
import { ShapesparkPlanAddon } from './types.js';

@InputType()
abstract class UserInput extends SourceInput {
  @Field(() => String, { description: "The user's name at Shapespark." })
  username!: string;
}

@InputType({
  description: 'A new user. Its name is lower-case letters and digits, with `_` or `-` between.',
})
export class ShapesparkCreateUserInput extends UserInput {
  @Field(() => String, { description: 'An address that no other user has.' })
  email!: string;

  @Field(() => String, {
    nullable: true,
    description: "Without one, the user cannot sign in to Shapespark's own site.",
  })
  password?: string | null;

  @Field(() => String, { nullable: true, description: "Left out, the client's default plan." })
  plan?: string | null;
}

@InputType({ description: 'A user that might be created.' })
export class ShapesparkValidateUserInput extends ShapesparkCreateUserInput {}

@InputType({ description: 'The user to delete.' })
export class ShapesparkDeleteUserInput extends UserInput {}

@InputType({ description: 'The user whose token to replace.' })
export class ShapesparkChangeUserTokenInput extends UserInput {}

@InputType({ description: "A user's new plan. With only a username, it is the default plan." })
export class ShapesparkActivateUserInput extends UserInput {
  @Field(() => Boolean, { nullable: true, description: 'A perpetual licence in place of a plan.' })
  isPerpetual?: boolean | null;

  @Field(() => String, { nullable: true, description: "The plan's name." })
  plan?: string | null;

  @Field(() => LocalDate, { nullable: true, description: 'When `plan` ends; never, if left out.' })
  planExpirationDate?: string | null;

  @Field(() => [ShapesparkPlanAddon], { nullable: true, description: 'What to add to `plan`.' })
  planAddons?: ShapesparkPlanAddon[] | null;
}

@InputType({ description: "The end of a user's plan." })
export class ShapesparkDeactivateUserInput extends UserInput {
  @Field(() => LocalDate, { nullable: true, description: 'When it ends; at once, if left out.' })
  planExpirationDate?: string | null;
}

@InputType({ description: "A user's new name." })
export class ShapesparkChangeUsernameInput extends UserInput {
  @Field(() => String, { description: 'Lower-case letters and digits, with `_` or `-` between.' })
  newUsername!: string;
}

@InputType({ description: "A user's new email address." })
export class ShapesparkChangeUserEmailInput extends UserInput {
  @Field(() => String, { description: 'An address that no other user has.' })
  email!: string;
}

@InputType({ description: "The logo that the viewer shows in a user's scenes." })
export class ShapesparkSetUserLogoInput extends UserInput {
  @Field(() => String, {
    nullable: true,
    description: 'An HTTPS URL. Null or left out removes it.',
  })
  logoUrl?: string | null;
}

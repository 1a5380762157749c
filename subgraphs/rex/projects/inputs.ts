import { Field, ID, InputType } from 'type-graphql';
import { SourceInput } from '../../../platform/graph/index.js';
import { projectIdOption, RexDetailsInput, thumbnailFileOption } from '../inputs.js';

@InputType({ description: 'A new project. It has no root reference until one is made.' })
export class RexCreateProjectInput extends RexDetailsInput {
  @Field(() => String, { description: "Unique among its owner's projects." })
  name!: string;

  @Field(() => String, { nullable: true, description: 'One line about it.' })
  tagLine?: string | null;

  @Field(() => ID, {
    nullable: true,
    description: "An owner other than the source's user. This needs `ADMIN`.",
  })
  ownerId?: string | null;
}

@InputType({ description: 'Changes to a project. A field left out stays, and null clears it.' })
export class RexUpdateProjectInput extends RexDetailsInput {
  @Field(() => ID, projectIdOption)
  projectId!: string;

  @Field(() => String, { nullable: true, description: 'A new name. It cannot be cleared.' })
  name?: string | null;

  @Field(() => String, { nullable: true, description: 'One line about it.' })
  tagLine?: string | null;

  @Field(() => ID, { nullable: true, description: 'A user to hand it to. This needs `ADMIN`.' })
  ownerId?: string | null;
}

@InputType({ description: 'The project to delete.' })
export class RexDeleteProjectInput extends SourceInput {
  @Field(() => ID, projectIdOption)
  projectId!: string;
}

@InputType({ description: 'A project and its new picture.' })
export class RexSetProjectThumbnailInput extends SourceInput {
  @Field(() => ID, projectIdOption)
  projectId!: string;

  @Field(() => ID, thumbnailFileOption)
  fileId!: string;
}

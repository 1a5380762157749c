import { Field, Float, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { SourceInput } from '../../../platform/graph/index.js';
import { projectIdOption, referenceIdOption, RexDetailsInput } from '../inputs.js';
import { RexAddress, RexVector } from './placing-types.js';

const zero = { x: 0, y: 0, z: 0 };

@InputType({ description: 'Where something stands, and how it is turned. It is set as a whole.' })
export class RexTransformationInput {
  @Field(() => RexVector, {
    defaultValue: zero,
    description: 'In metres with Y up; in an absolute one, longitude, latitude and height.',
  })
  position!: RexVector;

  @Field(() => RexVector, { defaultValue: zero, description: 'Euler angles, in degrees.' })
  rotation!: RexVector;
}

@InputType({ description: 'Where files stand against their reference. It is set as a whole.' })
export class RexFileTransformationInput extends RexTransformationInput {
  @Field(() => Float, { defaultValue: 1, description: 'Above 0, and the same on every axis.' })
  scale!: number;
}

export const scaled = z.object({
  fileTransformation: z
    .object({ scale: z.number().positive('Expected a number above 0') })
    .nullish(),
});

@InputType()
abstract class ReferenceInput extends RexDetailsInput {
  @Field(() => String, { nullable: true, description: 'No other in the project may have it.' })
  name?: string | null;

  @Field(() => RexAddress, { nullable: true, description: 'Where it is. It is set as a whole.' })
  address?: RexAddress | null;

  @Field(() => RexTransformationInput, { nullable: true, description: 'Its place in the world.' })
  absoluteTransformation?: RexTransformationInput | null;

  @Field(() => RexTransformationInput, {
    nullable: true,
    description: 'Its place against its parent.',
  })
  relativeTransformation?: RexTransformationInput | null;

  @Field(() => RexFileTransformationInput, {
    nullable: true,
    description: "Its files' place against it.",
  })
  fileTransformation?: RexFileTransformationInput | null;
}

@InputType({ description: "A new reference in a project's tree." })
export class RexCreateReferenceInput extends ReferenceInput {
  @Field(() => ID, projectIdOption)
  projectId!: string;

  @Field(() => ID, {
    nullable: true,
    description: 'Left out, it hangs from the root, or becomes the root if the project has none.',
  })
  parentId?: string | null;

  @Field(() => String, { nullable: true, description: 'Left out, REX makes up a GUID.' })
  key?: string | null;

  @Field(() => [ID], { nullable: true, description: 'References in the project to move below it.' })
  childIds?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'REX files in the project to attach to it.' })
  rexFileIds?: string[] | null;
}

@InputType({ description: 'Changes to a reference. A field left out stays, and null clears it.' })
export class RexUpdateReferenceInput extends ReferenceInput {
  @Field(() => ID, referenceIdOption)
  referenceId!: string;
}

@InputType({ description: 'The reference to delete.' })
export class RexDeleteReferenceInput extends SourceInput {
  @Field(() => ID, referenceIdOption)
  referenceId!: string;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Also deletes every reference and file below it. Without this it must have none.',
  })
  recursive?: boolean | null;
}

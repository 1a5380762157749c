import { Field, ID, Int, ObjectType, registerEnumType } from 'type-graphql';
import { connectionOf, described } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';

export enum DashStepType {
  RESIZE = 'RESIZE',
  CONVERT = 'CONVERT',
  CROP = 'CROP',
}
registerEnumType(DashStepType, {
  name: 'DashStepType',
  description: 'A kind of step in a transformation.',
  valuesConfig: described({
    RESIZE: 'Scales it.',
    CONVERT: 'Changes its format.',
    CROP: 'Cuts a rectangle out.',
  }),
});

@ObjectType({
  description: 'One thing that Dash does to a file. Only the fields of its type are set.',
})
export class DashTransformationStep {
  @Field(() => String, { description: '`RESIZE`, `CONVERT` or `CROP`.' })
  type!: string;

  @Field(() => Int, { nullable: true, description: "A crop's left edge, in pixels." })
  x?: number | null;

  @Field(() => Int, { nullable: true, description: "A crop's top edge, in pixels." })
  y?: number | null;

  @Field(() => Int, { nullable: true, description: 'Of a crop or a resize, in pixels.' })
  width?: number | null;

  @Field(() => Int, { nullable: true, description: 'Of a crop or a resize, in pixels.' })
  height?: number | null;

  @Field(() => String, {
    nullable: true,
    description: 'What a conversion gives, such as `image/png`.',
  })
  mediaType?: string | null;
}

@ObjectType({
  description:
    'Steps for the files that meet some conditions. The first candidate that fits is used.',
})
export class DashTransformationCandidate {
  @Field(() => [String], {
    nullable: true,
    description: 'The file must be of one of these, such as `image/*`. Null for any.',
  })
  mediaTypes?: string[] | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether the file must have transparency, or lack it. Null for either.',
  })
  isTransparent?: boolean | null;

  @Field(() => [DashTransformationStep], { description: 'Run in order.' })
  steps!: DashTransformationStep[];
}

@ObjectType({ description: 'A transformation that an admin has set up in Dash.' })
export class DashPreset extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  presetId!: string;

  @Field(() => String, { description: 'Such as `Large`.' })
  name!: string;

  @Field(() => Int, { description: "Its place in Dash's menus." })
  position!: number;

  @Field(() => [DashTransformationCandidate], { description: 'What it does to each kind of file.' })
  candidates!: DashTransformationCandidate[];
}

export const DashPresetConnection = connectionOf('DashPreset', () => DashPreset);

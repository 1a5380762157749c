import { ArgsType, Field, Float, ID, InputType, registerEnumType } from 'type-graphql';
import { UserError } from '../../../platform/errors/errors.js';
import {
  described,
  directionOption,
  OrderDirection,
  PageArgs,
} from '../../../platform/graph/index.js';
import type { BoundingBox } from '../hal/bounding-box.js';
import { RexAccess } from '../shares/types.js';

/** Each value is REX's name for the property. */
export enum RexProjectOrderField {
  NAME = 'name',
  CREATED_AT = 'dateCreated',
  UPDATED_AT = 'lastUpdated',
}
registerEnumType(RexProjectOrderField, {
  name: 'RexProjectOrderField',
  description: 'What REX can order projects by.',
  valuesConfig: described({
    NAME: 'The name.',
    CREATED_AT: 'When it was made.',
    UPDATED_AT: 'When it was last changed.',
  }),
});

@InputType({ description: 'The order of a list of REX projects.' })
export class RexProjectOrder {
  @Field(() => RexProjectOrderField, { description: 'What to order by.' })
  field!: RexProjectOrderField;

  @Field(() => OrderDirection, directionOption)
  direction?: OrderDirection | null;
}

/** Builds REX's `sort` parameter. Its second key keeps ties from moving between pages. */
export function sortOf(order?: RexProjectOrder | null): string[] {
  const { NAME, CREATED_AT } = RexProjectOrderField;
  const field = order?.field ?? NAME;
  const first = order?.direction === OrderDirection.DESC ? `${field},desc` : field;
  return [first, field === NAME ? CREATED_AT : NAME];
}

@InputType({ description: 'An area of the globe, in degrees.' })
export class RexBoundingBoxInput implements BoundingBox {
  @Field(() => Float, { description: 'The least longitude.' })
  west!: number;

  @Field(() => Float, { description: 'The least latitude.' })
  south!: number;

  @Field(() => Float, { description: 'The greatest longitude.' })
  east!: number;

  @Field(() => Float, { description: 'The greatest latitude.' })
  north!: number;
}

export function checkBox(box: BoundingBox): BoundingBox {
  if (box.west <= box.east && box.south <= box.north) return box;
  const message = '"box" must have west no greater than east, and south no greater than north.';
  throw new UserError('INVALID_INPUT', message, ['box']);
}

const boxOption = { description: 'Where to look. How REX wants a box written is a guess.' };

export const userOption = {
  nullable: true,
  description: "A user's id. Left out, it is the user that the source signs in as.",
} as const;

@ArgsType()
export class BoxArgs extends PageArgs {
  @Field(() => RexBoundingBoxInput, boxOption)
  box!: RexBoundingBoxInput;
}

@ArgsType()
export class ProjectListArgs extends PageArgs {
  @Field(() => RexProjectOrder, { nullable: true, description: 'By name, if left out.' })
  orderBy?: RexProjectOrder | null;
}

@ArgsType()
export class ProjectBoxArgs extends ProjectListArgs {
  @Field(() => RexBoundingBoxInput, boxOption)
  box!: RexBoundingBoxInput;
}

@ArgsType()
export class UserProjectsArgs extends ProjectListArgs {
  @Field(() => ID, userOption)
  userId?: string | null;
}

@ArgsType()
export class SharedProjectsArgs extends UserProjectsArgs {
  @Field(() => RexAccess, { nullable: true, description: 'Only shares of exactly this kind.' })
  access?: RexAccess | null;
}

@InputType({
  description:
    "Which of a user's projects to list. `owned`, `readShared` and `writeShared` add up; if none is true, all that are not false count.",
})
export class RexProjectFilter {
  @Field(() => Boolean, { nullable: true, description: 'Those that the user owns.' })
  owned?: boolean | null;

  @Field(() => Boolean, { nullable: true, description: 'Those shared with the user to view.' })
  readShared?: boolean | null;

  @Field(() => Boolean, { nullable: true, description: 'Those shared with the user to change.' })
  writeShared?: boolean | null;

  @Field(() => Boolean, { nullable: true, description: "True for only the user's favourites." })
  favorite?: boolean | null;

  @Field(() => Boolean, { nullable: true, description: 'Whether the user has hidden them.' })
  hidden?: boolean | null;
}

@ArgsType()
export class FilteredProjectsArgs extends UserProjectsArgs {
  @Field(() => RexProjectFilter, { nullable: true, description: 'All of them, if left out.' })
  filter?: RexProjectFilter | null;
}

import { Field, ID, InputType, Int, ObjectType, registerEnumType } from 'type-graphql';
import { described, Payload, SourceInput, sourceOption } from '../../../platform/graph/index.js';
import { DashField, DashFieldOption } from './types.js';

export enum DashOptionSortField {
  POSITION = 'POSITION',
  VALUE = 'VALUE',
  ID = 'ID',
  PARENT_ID = 'PARENT_ID',
  FIELD_ID = 'FIELD_ID',
}
registerEnumType(DashOptionSortField, {
  name: 'DashOptionSortField',
  description: "What Dash can sort a field's options by.",
  valuesConfig: described({
    POSITION: 'Their places among their siblings.',
    VALUE: 'Their text.',
    ID: 'Their ids.',
    PARENT_ID: "Their parents' ids.",
    FIELD_ID: "Their fields' ids.",
  }),
});

@InputType({ description: 'Changes to a metadata field. What is left out stays as it is.' })
export class DashUpdateFieldInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  fieldId!: string;

  @Field(() => String, { nullable: true, description: 'What to call it.' })
  name?: string | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether Dash should ask people to fill it in.',
  })
  isRecommended?: boolean | null;

  @Field(() => Boolean, { nullable: true, description: 'Whether people can browse assets by it.' })
  isBrowsable?: boolean | null;

  @Field(() => DashOptionSortField, {
    nullable: true,
    description: 'What to sort its options by. Null clears it.',
  })
  defaultSortField?: DashOptionSortField | null;
}

@InputType({ description: 'A new option, or a new folder.' })
export class DashNewOptionInput {
  @Field(() => String, {
    nullable: true,
    description: "The field's name or id. Left out, it is the folder field.",
  })
  field?: string | null;

  @Field(() => String, { description: 'Its text.' })
  value!: string;

  @Field(() => ID, {
    nullable: true,
    description: 'The option to put it under. Left out, it goes at the top level.',
  })
  parentId?: string | null;

  @Field(() => Int, {
    nullable: true,
    description: 'Its place among its siblings, from 0. Left out, it goes last.',
  })
  position?: number | null;
}

@InputType({ description: 'A new option, or a new folder.' })
export class DashCreateFieldOptionInput extends DashNewOptionInput {
  @Field(() => String, sourceOption)
  source?: string | null;
}

@InputType({ description: 'Several new options or folders.' })
export class DashCreateFieldOptionsInput extends SourceInput {
  @Field(() => [DashNewOptionInput], { description: 'At least one.' })
  options!: DashNewOptionInput[];
}

@InputType({ description: 'The option or folder to delete, with all below it.' })
export class DashDeleteFieldOptionInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  optionId!: string;
}

@ObjectType({ description: 'The field that a mutation changed.' })
export class DashFieldPayload extends Payload {
  @Field(() => DashField, { nullable: true, description: 'Null if the mutation was refused.' })
  field?: DashField;
}

@ObjectType({ description: 'The option that a mutation made.' })
export class DashFieldOptionPayload extends Payload {
  @Field(() => DashFieldOption, {
    nullable: true,
    description: 'Null if the mutation was refused.',
  })
  option?: DashFieldOption;
}

@ObjectType({
  description: 'The options that a mutation made. Some can be made while others are refused.',
})
export class DashFieldOptionsPayload extends Payload {
  @Field(() => [DashFieldOption], {
    nullable: true,
    description: 'Those that were made, in the order given.',
  })
  options?: DashFieldOption[] | null;
}

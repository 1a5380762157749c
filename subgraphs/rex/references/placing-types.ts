import 'reflect-metadata';
import { Field, Float, InputType, ObjectType } from 'type-graphql';

const aboutVector = { description: 'Three numbers, one for each axis.' };

@ObjectType(aboutVector)
@InputType('RexVectorInput', aboutVector)
export class RexVector {
  @Field(() => Float, { description: 'On the X axis.' })
  x!: number;

  @Field(() => Float, { description: 'On the Y axis.' })
  y!: number;

  @Field(() => Float, { description: 'On the Z axis.' })
  z!: number;
}

@ObjectType({ description: 'Where something stands, and how it is turned.' })
export class RexTransformation {
  @Field(() => RexVector, {
    description: 'In metres with Y up; in an absolute one, longitude, latitude and height.',
  })
  position!: RexVector;

  @Field(() => RexVector, { description: 'Euler angles, in degrees.' })
  rotation!: RexVector;

  @Field(() => Float, { nullable: true, description: 'Only a file transformation has one.' })
  scale?: number | null;
}

@ObjectType({ description: 'A rotation.' })
export class RexQuaternion extends RexVector {
  @Field(() => Float, { description: 'The real part.' })
  w!: number;
}

@ObjectType({ description: 'A placement in the form that installations from 2020 on use.' })
export class RexPose {
  @Field(() => RexVector, { description: 'In metres with Y up.' })
  translation!: RexVector;

  @Field(() => RexQuaternion, { description: 'It is applied before the translation.' })
  rotation!: RexQuaternion;

  @Field(() => Float, { description: 'It is the same on every axis, and is applied first.' })
  scale!: number;
}

const aboutAddress = { description: 'A postal address.' };

@ObjectType(aboutAddress)
@InputType('RexAddressInput', aboutAddress)
export class RexAddress {
  @Field(() => String, { nullable: true, description: 'The first line, such as the street.' })
  addressLine1?: string | null;

  @Field(() => String, { nullable: true, description: 'The second line.' })
  addressLine2?: string | null;

  @Field(() => String, { nullable: true, description: 'The third line.' })
  addressLine3?: string | null;

  @Field(() => String, { nullable: true, description: 'The fourth line.' })
  addressLine4?: string | null;

  @Field(() => String, { nullable: true, description: 'The postal code.' })
  postcode?: string | null;

  @Field(() => String, { nullable: true, description: 'The town or city.' })
  city?: string | null;

  @Field(() => String, { nullable: true, description: 'The state, province or county.' })
  region?: string | null;

  @Field(() => String, { nullable: true, description: 'The country, as free text.' })
  country?: string | null;
}

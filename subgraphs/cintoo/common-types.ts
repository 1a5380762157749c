import { Field, Float, ID, InputType, Int, ObjectType } from 'type-graphql';
import { ByteSize, DateTime } from '../../platform/graph/index.js';

@ObjectType()
export abstract class CintooRecord {
  @Field(() => ID, { description: "Cintoo's URN. Arguments also take the bare UUID at its end." })
  id!: string;

  api1Id?: string | null;
}

@ObjectType()
export abstract class DatedRecord extends CintooRecord {
  @Field(() => DateTime, { nullable: true, description: 'When it was made.' })
  createdAt?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'When it was last changed.' })
  updatedAt?: string | null;

  /** These hold the URNs of users, which the GraphQL fields of the same names look up. */
  createdBy?: string | null;
  updatedBy?: string | null;
}

@ObjectType()
export abstract class LabelledRecord extends DatedRecord {
  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What it is for.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'How Cintoo shows it, such as `#1c6dd0`.' })
  color?: string | null;
}

@ObjectType({ description: "Three numbers along a project's axes, of which Z is up." })
@InputType('CintooVectorInput', { description: "Three numbers along a project's axes." })
export class CintooVector {
  @Field(() => Float, { description: 'Along X.' })
  x!: number;

  @Field(() => Float, { description: 'Along Y.' })
  y!: number;

  @Field(() => Float, { description: 'Along Z, which is up.' })
  z!: number;
}

@ObjectType({ description: 'How much a project or a work zone holds.' })
export class CintooStats {
  @Field(() => Int, { nullable: true, description: 'How many scans.' })
  scanCount?: number | null;

  @Field(() => ByteSize, { nullable: true, description: 'The size of the scans together.' })
  scanSize?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many tags.' })
  tagCount?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many work zones. Only for a project.' })
  workzoneCount?: number | null;
}

import { Field, ObjectType } from 'type-graphql';
import { DateTime, Entity } from '../../../platform/graph/index.js';
import { SourceHealth, Vendor } from '../enums.js';
import { Node } from '../node.js';

@ObjectType({ implements: Node, description: 'One configured account at one vendor.' })
@Entity('Source')
export class Source {
  @Field(() => String, { description: 'Its key in the configuration.' })
  name!: string;

  @Field(() => Vendor, { description: 'Whose service it is.' })
  vendor!: string;

  @Field(() => SourceHealth, { description: 'How its last sync went.' })
  health!: SourceHealth;

  @Field(() => DateTime, { nullable: true, description: 'When its last complete sync ended.' })
  syncedAt?: string;

  @Field(() => String, {
    nullable: true,
    description: 'What is wrong and what to do about it, unless it is `FRESH`.',
  })
  problem?: string;
}

import { Field, ObjectType } from 'type-graphql';
import { connectionOf, Entity } from '../../../platform/graph/index.js';
import { Node } from '../node.js';

@ObjectType({
  implements: Node,
  description:
    'One building or job, with its projects at every vendor. Partners are granted sites.',
})
@Entity('Site')
export class Site {
  @Field(() => String, { description: 'What it is called.' })
  name!: string;
}

export const SiteConnection = connectionOf('Site', () => Site);

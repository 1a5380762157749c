import { Field, ID, ObjectType, registerEnumType } from 'type-graphql';
import { described } from '../../../platform/graph/index.js';

export enum RexAccess {
  READ = 'READ',
  WRITE = 'WRITE',
}

registerEnumType(RexAccess, {
  name: 'RexAccess',
  description: 'What a share lets a user do with a project.',
  valuesConfig: described({ READ: 'View it.', WRITE: 'View and change it.' }),
});

@ObjectType({ description: "One user's access to a project that is someone else's." })
export class RexShare {
  @Field(() => ID, { description: 'Who it is shared with.' })
  userId!: string;

  @Field(() => RexAccess, { description: 'What they may do.' })
  access!: RexAccess;
}

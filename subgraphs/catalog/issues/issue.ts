import { Field, Float, ID, Int, ObjectType, registerEnumType } from 'type-graphql';
import { DateTime, described, Entity, LocalDate } from '../../../platform/graph/index.js';
import { IssueStatus } from '../../../platform/index/items.js';
import { Node } from '../node.js';

export { IssueStatus };
registerEnumType(IssueStatus, {
  name: 'IssueStatus',
  description: 'Whether an issue calls for work.',
  valuesConfig: described({
    NOTE: 'A remark that asks for nothing.',
    OPEN: 'Something is still to be done.',
    RESOLVED: 'It has been dealt with.',
  }),
});

@ObjectType({
  implements: Node,
  description: 'A problem or a remark, pinned to a point in a project.',
})
@Entity('Issue')
export class Issue {
  @Field(() => String, { description: "The vendor's own id for it." })
  externalId!: string;

  @Field(() => ID, { description: 'The id of `project`, which needs no `READ`.' })
  projectId!: string;

  @Field(() => Int, { nullable: true, description: 'What people call it by within its project.' })
  number?: number;

  @Field(() => String, { nullable: true, description: 'What it is about, as plain text.' })
  description?: string;

  @Field(() => IssueStatus, { description: 'Whether it calls for work.' })
  status!: IssueStatus;

  @Field(() => Int, { nullable: true, description: "How much it matters, on the vendor's scale." })
  priority?: number;

  @Field(() => LocalDate, {
    nullable: true,
    description: 'The day by which it should be resolved.',
  })
  dueDate?: string;

  @Field(() => [String], { description: 'The words that it is filed under.' })
  labels!: string[];

  @Field(() => [String], { description: 'Who is to deal with it, by name and never by address.' })
  assignees!: string[];

  @Field(() => [Float], {
    nullable: true,
    description: 'Where it is pinned: x, y and z in metres with Y up, like `Scene.placements`.',
  })
  position?: number[];

  @Field(() => [String], {
    description:
      'The building elements that it is about. Give them to `File.bim` as `elements(filter: { globalIds })`.',
  })
  elementGlobalIds!: string[];

  @Field(() => DateTime, { nullable: true, description: 'When it was raised, if the vendor says.' })
  createdAt?: string;

  @Field(() => DateTime, {
    nullable: true,
    description: 'When it last changed, if the vendor says.',
  })
  updatedAt?: string;
}

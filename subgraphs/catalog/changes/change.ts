import { Field, ID, ObjectType } from 'type-graphql';
import {
  ChangeKind,
  DateTime,
  type Edge,
  edgeOf,
  PageInfo,
} from '../../../platform/graph/index.js';
import type { ChangeRecord } from '../../../platform/index/change-feed.js';

@ObjectType({
  description: 'The latest thing to happen to one project, asset, file, scene or issue.',
})
export class Change {
  @Field(() => ChangeKind, { description: 'What happened.' })
  kind!: ChangeKind;

  @Field(() => DateTime, { description: 'When the gateway learnt of it.' })
  at!: string;

  @Field(() => ID, { description: "The item's id." })
  nodeId!: string;

  @Field(() => String, { description: "The name of the item's type, such as `Asset`." })
  nodeType!: string;

  @Field(() => String, { description: "The item's name, or the last one that it had." })
  name!: string;
}

export const ChangeEdge = edgeOf<ChangeRecord>('Change', () => Change);

@ObjectType({ description: 'One page of changes, oldest first.' })
export class ChangeConnection {
  @Field(() => [ChangeEdge], { description: 'The changes, each with its cursor.' })
  edges!: Edge<ChangeRecord>[];

  @Field(() => [Change], { description: 'The changes alone.' })
  nodes!: ChangeRecord[];

  @Field(() => PageInfo, { description: 'Its `endCursor` is set on an empty page too: keep it.' })
  pageInfo!: PageInfo;
}

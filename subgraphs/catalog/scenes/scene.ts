import { Field, ObjectType } from 'type-graphql';
import { Entity } from '../../../platform/graph/index.js';
import { SceneState } from '../enums.js';
import { Node } from '../node.js';
import { SourcedItem } from '../sourced-item.js';

@ObjectType({
  implements: Node,
  description:
    'Something to walk through: a work zone, a tree of anchors, or a hosted walkthrough.',
})
@Entity('Scene')
export class Scene extends SourcedItem {
  @Field(() => SceneState, { description: 'Whether it has content.' })
  state!: SceneState;

  @Field(() => String, {
    nullable: true,
    description: "The vendor's hosted viewer, where it has one.",
  })
  viewerUrl?: string;
}

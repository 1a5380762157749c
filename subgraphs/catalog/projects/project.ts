import { Field, Float, ObjectType } from 'type-graphql';
import { Entity } from '../../../platform/graph/index.js';
import { Node } from '../node.js';
import { SourcedItem } from '../sourced-item.js';

@ObjectType({ description: 'A point on the Earth, in WGS 84.' })
export class Location {
  @Field(() => Float, { description: 'Degrees north of the equator.' })
  latitude!: number;

  @Field(() => Float, { description: 'Degrees east of Greenwich.' })
  longitude!: number;
}

@ObjectType({
  implements: Node,
  description: "A vendor's top-level grouping of work: a project, a top-level folder or a user.",
})
@Entity('Project')
export class Project extends SourcedItem {
  @Field(() => String, { nullable: true, description: 'What it is about.' })
  description?: string;

  @Field(() => Location, { nullable: true, description: 'Where it is, if the vendor says.' })
  location?: Location;
}

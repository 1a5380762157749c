import { Field, ObjectType } from 'type-graphql';
import { Entity } from '../../../platform/graph/index.js';
import { AssetKind, AssetLifecycle } from '../enums.js';
import { Node } from '../node.js';
import { SourcedItem } from '../sourced-item.js';

@ObjectType({ description: 'One fact about an asset.' })
class MetadataEntry {
  @Field(() => String, { description: "The field's name." })
  name!: string;

  @Field(() => [String], { description: 'Its values.' })
  values!: string[];
}

@ObjectType({
  implements: Node,
  description: 'A catalogued item. Where a vendor keeps no versions, a file is an asset with one.',
})
@Entity('Asset')
export class Asset extends SourcedItem {
  @Field(() => AssetKind, { description: 'What sort of content it holds.' })
  kind!: AssetKind;

  @Field(() => AssetLifecycle, { description: 'Where it stands at its vendor.' })
  lifecycle!: AssetLifecycle;

  @Field(() => [MetadataEntry], { description: 'Names and values, as people read them.' })
  metadata!: MetadataEntry[];
}

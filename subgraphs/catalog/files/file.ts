import { Field, ObjectType } from 'type-graphql';
import { ByteSize, DateTime, Entity } from '../../../platform/graph/index.js';
import { AssetKind } from '../enums.js';
import { Node } from '../node.js';

@ObjectType({
  implements: Node,
  description:
    'The bytes of one version of an asset, or of an upload or result that the gateway holds.',
})
@Entity('File')
export class File {
  @Field(() => String, { description: 'Its name, with the extension.' })
  name!: string;

  @Field(() => AssetKind, { description: 'What sort of content it holds.' })
  kind!: AssetKind;

  @Field(() => ByteSize, { nullable: true, description: 'Null where the vendor does not say.' })
  size?: number;

  @Field(() => String, { nullable: true, description: 'Such as `model/gltf-binary`.' })
  mediaType?: string;

  @Field(() => String, { nullable: true, description: 'As `md5:…` or `sha256:…`, where known.' })
  checksum?: string;

  @Field(() => DateTime, { nullable: true, description: 'When it was added.' })
  createdAt?: string;
}

import { Field, FieldResolver, ObjectType, Query, Resolver, Root } from 'type-graphql';
import { formatList, type MeshFormat } from '../../../mesh/files.js';
import { MeshFormatEnum, Requires, workScopes } from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { meshFormatOf } from '../../../platform/mesh-pool/model-input.js';
import { File } from '../entities.js';

@ObjectType({ description: 'What the gateway can do with one format.' })
class MeshFormatSupport {
  @Field(() => MeshFormatEnum, { description: 'The format.' })
  format!: MeshFormat;

  @Field(() => String, { description: 'As people write it, such as `3MF`.' })
  label!: string;

  @Field(() => [String], { description: 'In lower case, with the dot. Results get the first.' })
  extensions!: string[];

  @Field(() => Boolean, { description: 'Whether a file in it can be converted.' })
  read!: boolean;

  @Field(() => Boolean, { description: 'Whether a model can be converted to it.' })
  write!: boolean;
}

@Resolver(() => File)
export class FormatResolver {
  @Query(() => [MeshFormatSupport], { description: 'The formats of 3D models that are known.' })
  @Requires(...workScopes)
  meshFormats(): MeshFormatSupport[] {
    return formatList;
  }

  @FieldResolver(() => MeshFormatEnum, {
    nullable: true,
    description:
      'Told from its name or media type. Null if it is not a model that can be read, and for a zip, which may hold one.',
  })
  meshFormat(@Root() file: FileItem): MeshFormat | null {
    return meshFormatOf(file);
  }
}

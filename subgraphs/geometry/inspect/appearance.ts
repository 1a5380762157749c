import { Field, Float, Int, ObjectType } from 'type-graphql';
import { ByteSize } from '../../../platform/graph/index.js';
import { enumOf } from '../enum-of.js';
import { TextureSlot } from '../scene-enums.js';

const MaterialShading = enumOf('MaterialShading', 'How a material answers light.', {
  LAMBERT: ['lambert', 'Matt.'],
  PHONG: ['phong', 'With highlights.'],
  PBR: ['pbr', 'Physically based, by metalness and roughness.'],
});

@ObjectType({ description: 'One texture of a material.' })
class MeshTextureUse {
  @Field(() => TextureSlot, { description: 'What it does.' })
  slot!: string;

  @Field(() => Int, { description: 'A place in `MeshReport.textures`.' })
  textureIndex!: number;

  @Field(() => Int, { description: "Which of the mesh's UV sets it lies by, from 0." })
  uvSet!: number;
}

@ObjectType({
  description: 'A material that some mesh uses. Colours are linear red, green and blue.',
})
export class MeshMaterial {
  @Field(() => Int, { description: 'Its place in `MeshReport.materials`.' })
  index!: number;

  @Field(() => String, { description: 'Empty if it has none.' })
  name!: string;

  @Field(() => MaterialShading, { description: 'How the file describes it.' })
  shading!: string;

  @Field(() => [Float], { description: 'The diffuse colour, in Lambert and Phong.' })
  baseColor!: number[];

  @Field(() => Float, { description: 'From 0 to 1.' })
  opacity!: number;

  @Field(() => [Float], { description: 'The light that it gives off.' })
  emissive!: number[];

  @Field(() => Float, { description: 'From 0 to 1; 0 unless PBR.' })
  metallic!: number;

  @Field(() => Float, { description: 'From 0 to 1. For Phong, what its shininess comes to.' })
  roughness!: number;

  @Field(() => Boolean, { description: 'Whether it shows its colour whatever the light.' })
  unlit!: boolean;

  @Field(() => Boolean, { description: 'Whether the backs of polygons are drawn.' })
  doubleSided!: boolean;

  @Field(() => [MeshTextureUse], { description: 'Its textures.' })
  textures!: MeshTextureUse[];
}

@ObjectType({ description: 'An image that some material uses.' })
export class MeshTexture {
  @Field(() => Int, { description: 'Its place in `MeshReport.textures`.' })
  index!: number;

  @Field(() => String, { description: 'Its file name, or a label if it is embedded.' })
  name!: string;

  @Field(() => String, { description: 'Told from its bytes.' })
  mediaType!: string;

  @Field(() => ByteSize, { description: 'As stored.' })
  size!: number;

  @Field(() => Int, { nullable: true, description: 'In pixels. Null if its header is damaged.' })
  width!: number | null;

  @Field(() => Int, { nullable: true, description: 'In pixels. Null if its header is damaged.' })
  height!: number | null;
}

import { Field, Float, InputType, Int } from 'type-graphql';
import type { Mapping, MeshDesign, TextureSlot as Slot } from '../../../mesh/design.js';
import { LayerMapping, TextureSlot } from '../scene-enums.js';

@InputType()
abstract class MappedInput {
  @Field(() => LayerMapping, {
    description: 'What there is one of in `indices` or, without those, in `values`.',
  })
  mapping!: Mapping;

  @Field(() => [Int], {
    nullable: true,
    description: 'Zero-based places in `values`, so that a value can be shared.',
  })
  indices?: number[];
}

@InputType({ description: 'Vectors attached to a mesh.' })
class LayerInput extends MappedInput {
  @Field(() => [[Float]], { description: 'Each is one vector.' })
  values!: number[][];
}

@InputType({ description: 'Texture coordinates.' })
class UvSetInput extends MappedInput {
  @Field(() => [[Float]], {
    description: 'Each is u, v. The bottom left of an image is 0, 0, and its top right 1, 1.',
  })
  values!: number[][];

  @Field(() => String, {
    nullable: true,
    description: 'What to call it, in formats that name UV sets.',
  })
  name?: string;

  @Field(() => [TextureSlot], {
    nullable: true,
    description: 'The textures that lie by this set. Any that no set names lie by the first.',
  })
  slots?: Slot[];
}

@InputType({
  description:
    'Polygons that meet at a control point shade smoothly there if they are in one group.',
})
class SmoothingGroupsInput extends MappedInput {
  @Field(() => [Int], { description: 'Each is the number of a group. Group 0 is flat.' })
  values!: number[];
}

@InputType({
  description: 'A box around the origin. Its six polygons face +X, -X, +Y, -Y, +Z and -Z.',
})
class BoxInput {
  @Field(() => Float, { nullable: true, description: 'Along X; 1 if left out.' })
  width?: number;

  @Field(() => Float, { nullable: true, description: 'Along Y; 1 if left out.' })
  height?: number;

  @Field(() => Float, { nullable: true, description: 'Along Z; 1 if left out.' })
  depth?: number;
}

@InputType({
  description:
    'A sphere around the origin, with its poles on Y. Its polygons run from the bottom up.',
})
class SphereInput {
  @Field(() => Float, { nullable: true, description: '0.5 if left out.' })
  radius?: number;

  @Field(() => Int, {
    nullable: true,
    description: 'Around the equator, from 3 to 1024; 32 if left out.',
  })
  segments?: number;

  @Field(() => Int, {
    nullable: true,
    description: 'From pole to pole, from 2 to 1024; half of `segments` if left out.',
  })
  rings?: number;
}

@InputType({
  description:
    'A cylinder or a cone around the origin, along Y. Its polygons are the sides, the bottom and the top.',
})
class CylinderInput {
  @Field(() => Float, { nullable: true, description: '0.5 if left out; 0 makes a cone.' })
  radiusTop?: number;

  @Field(() => Float, { nullable: true, description: '0.5 if left out.' })
  radiusBottom?: number;

  @Field(() => Float, { nullable: true, description: '1 if left out.' })
  height?: number;

  @Field(() => Int, { nullable: true, description: 'Around it, from 3 to 1024; 32 if left out.' })
  segments?: number;

  @Field(() => Boolean, { nullable: true, description: 'True leaves out the bottom and the top.' })
  openEnded?: boolean;
}

@InputType({
  description: 'Control points and polygons, or one primitive, which comes with normals and UVs.',
})
export class MeshInput implements MeshDesign {
  @Field(() => String, {
    nullable: true,
    description: 'What nodes call it; many may share one mesh.',
  })
  key?: string;

  @Field(() => String, {
    nullable: true,
    description: 'Its name in the file; the key if left out.',
  })
  name?: string;

  @Field(() => [[Float]], { nullable: true, description: 'Each is x, y, z.' })
  controlPoints?: number[][];

  @Field(() => [[Int]], {
    nullable: true,
    description:
      'Each is three or more zero-based indices, counter-clockwise from the front. It may be concave.',
  })
  polygons?: number[][];

  @Field(() => BoxInput, { nullable: true, description: 'A box.' })
  box?: BoxInput;

  @Field(() => SphereInput, { nullable: true, description: 'A sphere.' })
  sphere?: SphereInput;

  @Field(() => CylinderInput, { nullable: true, description: 'A cylinder or a cone.' })
  cylinder?: CylinderInput;

  @Field(() => LayerInput, { nullable: true, description: 'Each is x, y, z, of any length but 0.' })
  normals?: LayerInput;

  @Field(() => LayerInput, {
    nullable: true,
    description: "Each is x, y, z, and optionally glTF's sign of the binormal, 1 or -1.",
  })
  tangents?: LayerInput;

  @Field(() => LayerInput, {
    nullable: true,
    description:
      'Each is x, y, z. glTF keeps only their side, in tangents that were given no sign.',
  })
  binormals?: LayerInput;

  @Field(() => SmoothingGroupsInput, {
    nullable: true,
    description: 'Normals are made from them, unless `normals` is given.',
  })
  smoothingGroups?: SmoothingGroupsInput;

  @Field(() => [UvSetInput], {
    nullable: true,
    description: 'A mesh with a textured material needs at least one.',
  })
  uvSets?: UvSetInput[];

  @Field(() => LayerInput, {
    nullable: true,
    description: 'Each is linear red, green, blue and optionally alpha, from 0 to 1.',
  })
  colors?: LayerInput;

  @Field(() => [String], {
    nullable: true,
    description: 'One for the whole mesh, or several for `polygonMaterials` to choose from.',
  })
  materialKeys?: string[];

  @Field(() => [Int], {
    nullable: true,
    description: 'For each polygon, a zero-based place in `materialKeys`.',
  })
  polygonMaterials?: number[];
}

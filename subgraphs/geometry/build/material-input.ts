import { Field, Float, ID, InputType } from 'type-graphql';
import type { MaterialDesign, TextureDesign, Wrap } from '../../../mesh/design.js';
import { enumOf } from '../enum-of.js';

const TextureChannel = enumOf('TextureChannel', 'One channel of an image.', {
  RED: ['red', 'Red.'],
  GREEN: ['green', 'Green.'],
  BLUE: ['blue', 'Blue.'],
  ALPHA: ['alpha', 'Alpha.'],
});

const TextureWrap = enumOf('TextureWrap', 'What a texture shows outside 0 to 1.', {
  REPEAT: ['repeat', 'Itself again.'],
  CLAMP: ['clamp', 'Its edge.'],
  MIRROR: ['mirror', 'Itself again, mirrored each time.'],
});

const AlphaMode = enumOf('AlphaMode', "What a material's opacity does.", {
  OPAQUE: ['opaque', 'Nothing.'],
  MASK: ['mask', 'Cuts out what is below `alphaCutoff`.'],
  BLEND: ['blend', 'Lets what is behind show through.'],
});

@InputType({ description: 'An image, and how it lies. UVs are scaled, then turned, then offset.' })
class TextureInput {
  @Field(() => ID, {
    description: 'Any image in the graph: PNG, JPEG, WebP, GIF, TIFF, TGA or BMP.',
  })
  fileId!: string;

  @Field(() => TextureChannel, {
    nullable: true,
    description:
      'Where opacity, occlusion, metalness or roughness is read. Left out, the image is taken as grey, but opacity is its alpha if it has any.',
  })
  channel?: TextureDesign['channel'];

  @Field(() => TextureWrap, { nullable: true, description: '`REPEAT` if left out.' })
  wrapU?: Wrap;

  @Field(() => TextureWrap, { nullable: true, description: '`REPEAT` if left out.' })
  wrapV?: Wrap;

  @Field(() => [Float], { nullable: true, description: 'u, v: how many times it repeats.' })
  scale?: number[];

  @Field(() => Float, { nullable: true, description: 'Counter-clockwise about 0, 0.' })
  rotationDegrees?: number;

  @Field(() => [Float], { nullable: true, description: 'u, v.' })
  offset?: number[];
}

@InputType()
abstract class SurfaceInput {
  @Field(() => Float, { nullable: true, description: 'From 0 to 1; 1 if left out.' })
  opacity?: number;

  @Field(() => TextureInput, {
    nullable: true,
    description: "White is solid. For glTF it is packed into the base colour's alpha.",
  })
  opacityTexture?: TextureInput;

  @Field(() => [Float], {
    nullable: true,
    description: 'The light that it gives off: black if left out, or white with a texture.',
  })
  emissive?: number[];

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `emissive`.' })
  emissiveTexture?: TextureInput;

  @Field(() => Float, {
    nullable: true,
    description: 'The level of emission, which may pass 1; 1 if left out.',
  })
  emissiveStrength?: number;

  @Field(() => TextureInput, { nullable: true, description: 'In tangent space, with green up.' })
  normalTexture?: TextureInput;

  @Field(() => Float, {
    nullable: true,
    description: 'How strongly `normalTexture` bends the surface; 1 if left out.',
  })
  normalScale?: number;
}

@InputType({ description: 'A matt surface.' })
class LambertInput extends SurfaceInput {
  @Field(() => [Float], { nullable: true, description: 'White if left out.' })
  diffuse?: number[];

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `diffuse`.' })
  diffuseTexture?: TextureInput;

  @Field(() => [Float], {
    nullable: true,
    description: 'Black if left out, or white with a texture. glTF has no ambient colour.',
  })
  ambient?: number[];

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `ambient`.' })
  ambientTexture?: TextureInput;
}

@InputType({ description: 'A surface with highlights. In glTF its shininess becomes a roughness.' })
class PhongInput extends LambertInput {
  @Field(() => [Float], {
    nullable: true,
    description: 'The colour of highlights: 0.2 grey if left out, or white with a texture.',
  })
  specular?: number[];

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `specular`.' })
  specularTexture?: TextureInput;

  @Field(() => Float, {
    nullable: true,
    description: 'The exponent, from 0 to 1000; 30 if left out.',
  })
  shininess?: number;
}

@InputType({
  description:
    'A physically based surface. For glTF, occlusion, roughness and metallic images are packed into the red, green and blue of one.',
})
class PbrInput extends SurfaceInput {
  @Field(() => [Float], { nullable: true, description: 'White if left out.' })
  baseColor?: number[];

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `baseColor`.' })
  baseColorTexture?: TextureInput;

  @Field(() => Float, {
    nullable: true,
    description: 'From 0 to 1: 0 if left out, or 1 with a texture.',
  })
  metallic?: number;

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `metallic`.' })
  metallicTexture?: TextureInput;

  @Field(() => Float, { nullable: true, description: 'From 0 to 1; 1 if left out.' })
  roughness?: number;

  @Field(() => TextureInput, { nullable: true, description: 'Multiplied by `roughness`.' })
  roughnessTexture?: TextureInput;

  @Field(() => TextureInput, {
    nullable: true,
    description: 'Dark where little ambient light reaches.',
  })
  occlusionTexture?: TextureInput;

  @Field(() => Float, {
    nullable: true,
    description: 'How much of `occlusionTexture` applies, from 0 to 1; 1 if left out.',
  })
  occlusionStrength?: number;

  @Field(() => Boolean, {
    nullable: true,
    description: 'True shows the base colour whatever the light.',
  })
  unlit?: boolean;
}

@InputType({
  description:
    'Give one of `lambert`, `phong` and `pbr`. Colours are linear red, green and blue, from 0 to 1.',
})
export class MaterialInput implements MaterialDesign {
  @Field(() => String, { description: 'What meshes call it.' })
  key!: string;

  @Field(() => String, {
    nullable: true,
    description: 'Its name in the file; the key if left out.',
  })
  name?: string;

  @Field(() => LambertInput, { nullable: true, description: 'A matt surface.' })
  lambert?: LambertInput;

  @Field(() => PhongInput, { nullable: true, description: 'A surface with highlights.' })
  phong?: PhongInput;

  @Field(() => PbrInput, { nullable: true, description: 'A physically based surface, as in glTF.' })
  pbr?: PbrInput;

  @Field(() => AlphaMode, {
    nullable: true,
    description:
      'Left out, it is `MASK` if there is an `alphaCutoff`, and `BLEND` if anything is see-through.',
  })
  alphaMode?: MaterialDesign['alphaMode'];

  @Field(() => Float, { nullable: true, description: 'For `MASK`, from 0 to 1; 0.5 if left out.' })
  alphaCutoff?: number;

  @Field(() => Boolean, { nullable: true, description: 'True draws the backs of polygons too.' })
  doubleSided?: boolean;
}

import { Field, Float, InputType, registerEnumType } from 'type-graphql';
import { described } from '../../../../platform/graph/index.js';
import { TriggerType } from '../model.js';
import { optional } from './optional.js';

@InputType({ description: 'An image on a material.' })
export class ShapesparkTextureInput {
  @Field(() => String, { description: "The image's path among the model's files." })
  fileName!: string;

  @Field(() => Boolean, optional('Whether Shapespark may lower its resolution. True by default.'))
  importAutoScale?: boolean | null;

  @Field(() => Boolean, optional('Whether Shapespark may compress it for GPUs. True by default.'))
  importGpuCompress?: boolean | null;
}

@InputType({
  description:
    "Changes to one of the model's materials. What is left out stays as the model has it.",
})
export class ShapesparkMaterialInput {
  @Field(() => String, { description: 'Exactly as in the model.' })
  name!: string;

  @Field(() => Float, optional('From 0 to 1.'))
  roughness?: number | null;

  @Field(() => ShapesparkTextureInput, optional('A grey image, in place of `roughness`.'))
  roughnessTexture?: ShapesparkTextureInput | null;

  @Field(() => Float, optional('From 0 to 1.'))
  metallic?: number | null;

  @Field(() => ShapesparkTextureInput, optional('A grey image, in place of `metallic`.'))
  metallicTexture?: ShapesparkTextureInput | null;

  @Field(() => ShapesparkTextureInput, optional('A grey image of heights.'))
  bumpTexture?: ShapesparkTextureInput | null;

  @Field(() => Float, optional('Scales `bumpTexture`, from -0.2 to 0.2. 0.001 by default.'))
  bumpScale?: number | null;

  @Field(() => Float, optional('Above 0, the material gives off light.'))
  emissionStrength?: number | null;

  @Field(
    () => Boolean,
    optional('Whether its back is drawn too. Shapespark advises using it sparingly.'),
  )
  doubleSided?: boolean | null;

  @Field(
    () => [Float],
    optional(
      'Linear `[red, green, blue]`, each from 0 to 1. It shows only without a base colour texture.',
    ),
  )
  baseColor?: number[] | null;

  @Field(
    () => ShapesparkTextureInput,
    optional("Null removes the model's own; left out, that stays."),
  )
  baseColorTexture?: ShapesparkTextureInput | null;

  @Field(() => Float, optional('From 0 to 1.'))
  opacity?: number | null;

  @Field(
    () => Float,
    optional(
      'How much light it blocks, from 0 to 1; `opacity` by default. At 0 it gets no lightmap.',
    ),
  )
  opacityForBaking?: number | null;
}

registerEnumType(TriggerType, {
  name: 'ShapesparkTriggerType',
  description: 'What is clicked to open a material picker.',
  valuesConfig: described({
    NODE: 'An object of the model.',
    SPHERE: 'An added sphere.',
    SPRITE: 'An added label that faces the camera.',
  }),
});

@InputType({ description: 'Something that opens a material picker.' })
export class ShapesparkTriggerInput {
  @Field(() => TriggerType, { description: 'Which kind it is.' })
  type!: TriggerType;

  @Field(() => String, optional("Required for NODE: the object's name in the model."))
  nodeType?: string | null;

  @Field(
    () => [Float],
    optional('Required for SPHERE and SPRITE: `[x, y, z]` in metres, with Z up.'),
  )
  position?: number[] | null;

  @Field(() => Float, optional('Of a SPHERE, in metres. 0.07 by default.'))
  radius?: number | null;

  @Field(() => Float, optional('Of a SPRITE, in metres. 0.2 by default.'))
  height?: number | null;

  @Field(() => String, optional('Shown on a SPHERE or SPRITE in place of a paintbrush.'))
  text?: string | null;
}

@InputType({ description: 'One material put in place of another.' })
export class ShapesparkMaterialSwapInput {
  @Field(() => String, { description: 'The name of a material of the model.' })
  toReplace!: string;

  @Field(() => String, { description: 'The name of the material that takes its place.' })
  toUse!: string;
}

@InputType({ description: 'A choice of materials that a visitor can make.' })
export class ShapesparkMaterialPickerInput {
  @Field(() => String, { description: "Shown in the viewer's menu." })
  name!: string;

  @Field(() => [[ShapesparkMaterialSwapInput]], {
    description: 'The swaps of each option. Shapespark adds the original as the first option.',
  })
  options!: ShapesparkMaterialSwapInput[][];

  @Field(() => [ShapesparkTriggerInput], { description: 'What opens it; at least one.' })
  triggers!: ShapesparkTriggerInput[];
}

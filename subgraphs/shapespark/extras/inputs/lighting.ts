import { Field, Float, InputType, registerEnumType } from 'type-graphql';
import { described } from '../../../../platform/graph/index.js';
import { BakeQuality, LightType } from '../model.js';
import { optional } from './optional.js';

registerEnumType(LightType, {
  name: 'ShapesparkLightType',
  description: 'How a light shines.',
  valuesConfig: described({
    SUN: 'Parallel rays from afar.',
    SPOT: 'A cone.',
    POINT: 'In every direction.',
    AREA: 'From a rectangle.',
  }),
});

@InputType({ description: 'One place where a light stands.' })
export class ShapesparkLightInstanceInput {
  @Field(() => [Float], optional('Required unless it is a SUN: `[x, y, z]` in metres, with Z up.'))
  position?: number[] | null;

  @Field(
    () => [Float],
    optional(
      'Required unless it is a POINT: `[yaw, pitch]` in degrees. Yaw 0 faces +Y; pitch -90 faces down.',
    ),
  )
  rotation?: number[] | null;
}

@InputType({ description: "A new light, or changes to the model's light of that name." })
export class ShapesparkLightInput {
  @Field(() => String, { description: 'Unique among the lights.' })
  name!: string;

  @Field(() => LightType, optional('Required for a new light.'))
  type?: LightType | null;

  @Field(() => Float, optional('At least 0. By default 8 for a SUN, and 25 for any other.'))
  strength?: number | null;

  @Field(
    () => [Float],
    optional('Linear `[red, green, blue]`, each from 0 to 1. Warm white by default.'),
  )
  color?: number[] | null;

  @Field(() => Float, optional("A SPOT's cone, from 1 to 180 degrees. 140 by default."))
  angle?: number | null;

  @Field(() => String, optional("For a POINT or SPOT: an IES file's path among the model's files."))
  photometricProfile?: string | null;

  @Field(() => Float, optional('Of an AREA, from 0.01 to 5 metres. 0.2 by default.'))
  width?: number | null;

  @Field(() => Float, optional('Of an AREA, from 0.01 to 5 metres. 0.2 by default.'))
  height?: number | null;

  @Field(
    () => Float,
    optional(
      'Of any but an AREA, from 0.01 to 0.5. By default 0.02 for a SUN, and 0.1 for any other.',
    ),
  )
  size?: number | null;

  @Field(
    () => [ShapesparkLightInstanceInput],
    optional('Where it stands. Required for a new light.'),
  )
  instances?: ShapesparkLightInstanceInput[] | null;
}

@InputType({ description: 'An equirectangular image around the scene. It is not used in baking.' })
export class ShapesparkSkyTextureInput {
  @Field(() => String, { description: "The image's path among the model's files." })
  fileName!: string;

  @Field(() => Float, optional('From 0 to 360 degrees.'))
  yawRotation?: number | null;
}

@InputType({ description: 'The sky and its light.' })
export class ShapesparkSkyInput {
  @Field(() => Float, optional('From 0 to 100. 6 by default.'))
  strength?: number | null;

  @Field(
    () => [Float],
    optional('Linear `[red, green, blue]`, each from 0 to 1. Pale blue by default.'),
  )
  color?: number[] | null;

  @Field(() => ShapesparkSkyTextureInput, optional('What it shows.'))
  texture?: ShapesparkSkyTextureInput | null;
}

@InputType({ description: 'Light that reaches everywhere.' })
export class ShapesparkAmbientLightInput {
  @Field(() => Float, optional('0.05 by default.'))
  strength?: number | null;
}

@InputType({ description: 'Shade in corners and gaps.' })
export class ShapesparkAmbientOcclusionInput {
  @Field(() => Float, optional('0.5 by default.'))
  intensity?: number | null;

  @Field(() => Float, optional('How far it reaches, in metres, above 0. 1 by default.'))
  distance?: number | null;
}

registerEnumType(BakeQuality, {
  name: 'ShapesparkBakeQuality',
  description: 'How many samples, bounces and lightmaps a bake gets.',
  valuesConfig: described({
    DRAFT: 'The fewest, and the quickest.',
    LOW: 'More than DRAFT.',
    MEDIUM: 'More than LOW.',
    HIGH: 'More than MEDIUM.',
    SUPER: 'The most, and the slowest.',
  }),
});

@InputType({ description: 'How the lighting is baked.' })
export class ShapesparkBakeInput {
  @Field(() => BakeQuality, { description: 'Better takes longer.' })
  quality!: BakeQuality;
}

import { Field, Float, InputType, Int, registerEnumType } from 'type-graphql';
import { described } from '../../../../platform/graph/index.js';
import { ViewMode } from '../model.js';
import { optional } from './optional.js';

registerEnumType(ViewMode, {
  name: 'ShapesparkViewMode',
  description: 'How a visitor moves in a view.',
  valuesConfig: described({
    FPS: 'Walking.',
    TOP: 'Looking down from above.',
    ORBIT: 'Circling a target.',
  }),
});

@InputType({ description: 'A place that a visitor can jump to.' })
export class ShapesparkViewInput {
  @Field(() => String, optional('Shown to visitors.'))
  name?: string | null;

  @Field(() => ViewMode, optional('FPS by default.'))
  mode?: ViewMode | null;

  @Field(() => [Float], {
    description: '`[yaw, pitch]` in degrees. Yaw 0 faces +Y; pitch -90 faces down.',
  })
  rotation!: number[];

  @Field(() => Float, optional("From 1 to 179 degrees, in place of the camera's."))
  fov?: number | null;

  @Field(() => [Float], optional('Required for FPS: `[x, y, z]` in metres, with Z up.'))
  position?: number[] | null;

  @Field(() => [Float], optional('Required for TOP and ORBIT: `[x, y, z]` in metres, with Z up.'))
  target?: number[] | null;

  @Field(() => Float, optional('Required for TOP and ORBIT: metres from the target, above 0.'))
  distance?: number | null;

  @Field(() => Float, optional('For TOP and ORBIT: how far a visitor can back away.'))
  maxDistance?: number | null;

  @Field(() => Float, optional('For ORBIT: the lowest elevation, from -90 (the default) to 90.'))
  minUpAngle?: number | null;

  @Field(() => Float, optional('For ORBIT: the highest elevation, from -90 to 90 (the default).'))
  maxUpAngle?: number | null;
}

@InputType({ description: 'The tour through all the views.' })
export class ShapesparkAutoTourInput {
  @Field(() => Boolean, optional('Whether to offer none.'))
  disabled?: boolean | null;

  @Field(() => Boolean, optional('Whether it starts by itself.'))
  startOnLoad?: boolean | null;
}

@InputType({ description: 'The camera. If there are views, the first one places it.' })
export class ShapesparkCameraInput {
  @Field(() => Float, optional('From 1 to 179 degrees. 70 by default.'))
  fov?: number | null;

  @Field(() => Float, optional('From -3 to 3, unless `autoExposure` is on. 0 by default.'))
  exposure?: number | null;

  @Field(() => Boolean, optional('Whether exposure follows the brightness of each frame.'))
  autoExposure?: boolean | null;

  @Field(
    () => [Float],
    optional("`[x, y, z]` in metres, with Z up. The scene's centre by default."),
  )
  position?: number[] | null;

  @Field(
    () => [Float],
    optional('`[yaw, pitch]` in degrees. Yaw 0 faces +Y; pitch -90 faces down.'),
  )
  rotation?: number[] | null;
}

@InputType({ description: 'An equirectangular JPEG to render during the import.' })
export class ShapesparkPanoramaInput {
  @Field(() => String, { description: 'Unique, and of a-z, 0-9, `_` and `-`.' })
  name!: string;

  @Field(
    () => [Float],
    optional('`[x, y, z]` in metres, with Z up. Where the camera starts, by default.'),
  )
  position?: number[] | null;

  @Field(() => Float, optional('The yaw alone, in degrees.'))
  rotation?: number | null;

  @Field(() => Int, optional('In pixels, at least 100. 8000 by default.'))
  width?: number | null;

  @Field(() => Int, optional('In pixels, at least 100. 4000 by default.'))
  height?: number | null;
}

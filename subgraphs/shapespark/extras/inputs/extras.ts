import { Field, InputType } from 'type-graphql';
import {
  ShapesparkAmbientLightInput,
  ShapesparkAmbientOcclusionInput,
  ShapesparkBakeInput,
  ShapesparkLightInput,
  ShapesparkSkyInput,
} from './lighting.js';
import { ShapesparkMaterialInput, ShapesparkMaterialPickerInput } from './materials.js';
import { optional } from './optional.js';
import {
  ShapesparkAutoTourInput,
  ShapesparkCameraInput,
  ShapesparkPanoramaInput,
  ShapesparkViewInput,
} from './views.js';

@InputType({
  description:
    'Every section of extras.json. Null is the same as left out, unless a field says otherwise.',
})
export class ShapesparkExtrasInput {
  @Field(() => String, optional("Shown in the viewer and in the browser's tab."))
  title?: string | null;

  @Field(() => String, optional('Shown in the viewer.'))
  author?: string | null;

  @Field(
    () => String,
    optional("Where the author's name leads. It starts with `http://` or `https://`."),
  )
  authorHref?: string | null;

  @Field(() => [ShapesparkMaterialInput], optional("Merged by name with the model's."))
  materials?: ShapesparkMaterialInput[] | null;

  @Field(
    () => [ShapesparkViewInput],
    optional("In place of the model's cameras. A visitor starts at the first."),
  )
  views?: ShapesparkViewInput[] | null;

  @Field(() => ShapesparkAutoTourInput, optional('Offered where there are several views.'))
  autoTour?: ShapesparkAutoTourInput | null;

  @Field(
    () => ShapesparkCameraInput,
    optional("Given a place, it is used in place of the model's cameras."),
  )
  camera?: ShapesparkCameraInput | null;

  @Field(() => [ShapesparkLightInput], optional("Merged by name with the model's."))
  lights?: ShapesparkLightInput[] | null;

  @Field(
    () => ShapesparkSkyInput,
    optional("The sky. Null switches it off; left out, Shapespark's default applies."),
  )
  sky?: ShapesparkSkyInput | null;

  @Field(
    () => ShapesparkAmbientLightInput,
    optional("Ambient light. Null switches it off; left out, Shapespark's default applies."),
  )
  ambientLight?: ShapesparkAmbientLightInput | null;

  @Field(
    () => ShapesparkAmbientOcclusionInput,
    optional("Ambient occlusion. Null switches it off; left out, Shapespark's default applies."),
  )
  ambientOcclusion?: ShapesparkAmbientOcclusionInput | null;

  @Field(() => [ShapesparkMaterialPickerInput], optional('Choices of materials for visitors.'))
  materialPickers?: ShapesparkMaterialPickerInput[] | null;

  @Field(() => ShapesparkBakeInput, optional('The quality of the lighting.'))
  bake?: ShapesparkBakeInput | null;

  @Field(
    () => [ShapesparkPanoramaInput],
    optional('Found afterwards through `ShapesparkScene.panorama`.'),
  )
  panoramas?: ShapesparkPanoramaInput[] | null;
}

import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { unclearable } from '../../../platform/vendor/input-rules.js';
import { ProjectInput, title, urn } from '../inputs.js';
import { targetWorkzone, workzoneOption } from '../workzones/inputs.js';
import { CintooCropView } from './types.js';

const thumbnailOption = { nullable: true, description: 'The blob of a picture in the project.' };

@InputType({ description: 'A new crop.' })
export class CintooCreateCropInput extends ProjectInput {
  @Field(() => ID, workzoneOption)
  workzoneId?: string | null;

  @Field(() => String, { description: 'Up to 255 characters.' })
  name!: string;

  @Field(() => CintooCropView, { description: 'What to cut out.' })
  view!: CintooCropView;

  @Field(() => String, thumbnailOption)
  thumbnailBlobName?: string | null;
}

export const newCrop = z.object({
  workzoneId: targetWorkzone,
  name: title,
  view: z.custom<CintooCropView>(),
  thumbnailBlobName: z.string().nullish(),
});

@InputType()
export abstract class CropInput extends ProjectInput {
  @Field(() => ID, { description: 'The crop.' })
  cropId!: string;
}

@InputType({ description: 'Changes to a crop. What is left out stays, and null clears.' })
export class CintooUpdateCropInput extends CropInput {
  @Field(() => ID, { nullable: true, description: 'Moves it to this work zone.' })
  workzoneId?: string | null;

  @Field(() => String, { nullable: true, description: 'Up to 255 characters.' })
  name?: string | null;

  @Field(() => CintooCropView, { nullable: true, description: 'Replaces its view whole.' })
  view?: CintooCropView | null;

  @Field(() => String, thumbnailOption)
  thumbnailBlobName?: string | null;
}

export const cropChanges = newCrop.extend({
  cropId: urn('crop'),
  workzoneId: unclearable(urn('workzone')),
  name: unclearable(title),
  view: unclearable(newCrop.shape.view),
});

@InputType({ description: 'A crop to delete.' })
export class CintooDeleteCropInput extends CropInput {}

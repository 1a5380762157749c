import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
  SourceInput,
} from '../../../platform/graph/index.js';
import { unclearable } from '../../../platform/vendor/input-rules.js';
import { DashRectangleInput, rectangleRules } from '../transformations/inputs.js';
import { sessions } from '../vendor.js';
import { DashCropArea } from './types.js';

@InputType({ description: 'A crop to save for one asset and one preset.' })
export class DashCreateCropAreaInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for the asset." })
  assetId!: string;

  @Field(() => ID, { description: "Dash's id for the preset." })
  presetId!: string;

  @Field(() => DashRectangleInput, { description: 'What to keep.' })
  cropParameters!: DashRectangleInput;

  @Field(() => String, { description: 'A picture of the result, in Base64.' })
  previewUri!: string;
}

@InputType({ description: 'Changes to a crop area. What is left out stays as it is.' })
export class DashUpdateCropAreaInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  cropAreaId!: string;

  @Field(() => DashRectangleInput, { nullable: true, description: 'What to keep.' })
  cropParameters?: DashRectangleInput | null;

  @Field(() => String, { nullable: true, description: 'A picture of the result, in Base64.' })
  previewUri?: string | null;
}

@InputType({ description: 'The crop area to delete.' })
export class DashDeleteCropAreaInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  cropAreaId!: string;
}

@ObjectType({ description: 'The crop area that a mutation saved.' })
export class DashCropAreaPayload extends Payload {
  @Field(() => DashCropArea, { nullable: true, description: 'Null if the mutation was refused.' })
  cropArea?: DashCropArea;
}

const newArea = z.object({
  presetId: z.string(),
  cropParameters: rectangleRules,
  previewUri: z.string(),
});
const areaChanges = z.object({
  cropParameters: unclearable(rectangleRules),
  previewUri: unclearable(z.string()),
});

@Resolver()
export class CropAreaMutations {
  @Mutation(() => DashCropAreaPayload, {
    nullable: true,
    description: 'Saves where a preset should crop a Dash asset.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreateCropArea(
    @Input(() => DashCreateCropAreaInput) input: DashCreateCropAreaInput,
    @Ctx() context: Context,
  ): Promise<DashCropAreaPayload> {
    const session = sessions.named(context, input.source);
    const cropArea = await session.cropAreas.create(input.assetId, checkInput(newArea, input));
    return { cropArea: session.bind(cropArea) };
  }

  @Mutation(() => DashCropAreaPayload, {
    nullable: true,
    description: 'Changes a saved crop area.',
  })
  @Requires('VENDOR_WRITE')
  async dashUpdateCropArea(
    @Input(() => DashUpdateCropAreaInput) input: DashUpdateCropAreaInput,
    @Ctx() context: Context,
  ): Promise<DashCropAreaPayload> {
    const session = sessions.named(context, input.source);
    const cropArea = await session.cropAreas.update(
      input.cropAreaId,
      checkInput(areaChanges, input),
    );
    return { cropArea: session.bind(cropArea) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes a saved crop area.' })
  @Requires('VENDOR_WRITE')
  async dashDeleteCropArea(
    @Input(() => DashDeleteCropAreaInput) input: DashDeleteCropAreaInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    await sessions.named(context, input.source).cropAreas.delete(input.cropAreaId);
    return { deletedId: input.cropAreaId };
  }
}

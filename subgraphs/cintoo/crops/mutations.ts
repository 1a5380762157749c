import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { urnOf } from '../ids.js';
import { sessions } from '../session.js';
import {
  CintooCreateCropInput,
  CintooDeleteCropInput,
  CintooUpdateCropInput,
  cropChanges,
  newCrop,
} from './inputs.js';
import { CintooCropPayload } from './types.js';

@Resolver()
export class CropMutations {
  @Mutation(() => CintooCropPayload, {
    nullable: true,
    description: 'Saves a crop in a Cintoo work zone.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCreateCrop(
    @Input(() => CintooCreateCropInput) input: CintooCreateCropInput,
    @Ctx() context: Context,
  ): Promise<CintooCropPayload> {
    const fields = checkInput(newCrop, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const workzoneId = await session.idOrRoot(fields.workzoneId);
    const crop = await session.api.crops.create(session.path, { ...fields, workzoneId });
    return { crop: session.bind(crop) };
  }

  @Mutation(() => CintooCropPayload, {
    nullable: true,
    description: 'Changes the given fields of a Cintoo crop.',
  })
  @Requires('VENDOR_WRITE')
  async cintooUpdateCrop(
    @Input(() => CintooUpdateCropInput) input: CintooUpdateCropInput,
    @Ctx() context: Context,
  ): Promise<CintooCropPayload> {
    const { cropId, ...changes } = checkInput(cropChanges, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const path = { ...session.path, cropId };
    const crop = await session.withLock(cropId, () => session.api.crops.update(path, changes));
    return { crop: session.bind(crop) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes a Cintoo crop.' })
  @Requires('VENDOR_WRITE')
  async cintooDeleteCrop(
    @Input(() => CintooDeleteCropInput) input: CintooDeleteCropInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const cropId = urnOf('crop', input.cropId);
    const session = await sessions.named(context, input.source).project(input.projectId);
    await session.api.crops.delete({ ...session.path, cropId });
    return { deletedId: cropId };
  }
}

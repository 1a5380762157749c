import { Ctx, Field, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, Input, Payload, Requires } from '../../../platform/graph/index.js';
import { CropInput } from '../crops/inputs.js';
import { CintooDeclaredFileInput, directUpload } from '../files/inputs.js';
import { CintooUploadTarget } from '../files/types.js';
import { urnOf } from '../ids.js';
import { ProjectInput } from '../inputs.js';
import { projectListing } from '../listings.js';
import { CintooProjectPayload } from '../projects/types.js';
import { sessions } from '../session.js';

const pictureOption = { description: 'A PNG or a JPEG of at most 10 MiB.' };

@InputType({ description: "A project's cover to get an upload URL for." })
class CintooSignProjectCoverInput extends ProjectInput {
  @Field(() => CintooDeclaredFileInput, pictureOption)
  file!: CintooDeclaredFileInput;
}

@InputType({ description: 'A cover whose bytes have been sent, given as it was when signing.' })
class CintooRegisterProjectCoverInput extends CintooSignProjectCoverInput {}

@InputType({ description: "A crop's picture to get an upload URL for." })
class CintooSignCropCoverInput extends CropInput {
  @Field(() => CintooDeclaredFileInput, pictureOption)
  file!: CintooDeclaredFileInput;
}

const declaredFile = directUpload.shape.files.element;
const cover = z.object({
  file: declaredFile.extend({
    name: declaredFile.shape.name.refine(
      (name) => /\.(png|jpe?g)$/i.test(name),
      'Expected a name that ends in .png, .jpg or .jpeg',
    ),
    size: z
      .number()
      .min(1, 'The picture is empty')
      .max(10 * 2 ** 20, 'Cintoo takes a cover of at most 10 MiB'),
  }),
});

@ObjectType({ description: 'Where to send the bytes of a picture.' })
class CintooSignCoverPayload extends Payload {
  @Field(() => CintooUploadTarget, { nullable: true, description: 'Null if it was refused.' })
  target?: CintooUploadTarget;
}

@Resolver()
export class CoverMutations {
  @Mutation(() => CintooSignCoverPayload, {
    nullable: true,
    description:
      "Gives a URL at Cintoo's storage for a project's cover. Call `cintooRegisterProjectCover` once it is sent.",
  })
  @Requires('VENDOR_WRITE')
  async cintooSignProjectCover(
    @Input(() => CintooSignProjectCoverInput) input: CintooSignProjectCoverInput,
    @Ctx() context: Context,
  ): Promise<CintooSignCoverPayload> {
    const { file } = checkInput(cover, input);
    const { api, path } = await sessions.named(context, input.source).project(input.projectId);
    return { target: await api.covers.signForProject(path, file) };
  }

  @Mutation(() => CintooProjectPayload, {
    nullable: true,
    description:
      'Makes a cover of the bytes that were sent to the URL from `cintooSignProjectCover`.',
  })
  @Requires('VENDOR_WRITE')
  async cintooRegisterProjectCover(
    @Input(() => CintooRegisterProjectCoverInput) input: CintooRegisterProjectCoverInput,
    @Ctx() context: Context,
  ): Promise<CintooProjectPayload> {
    const { file } = checkInput(cover, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const { api, path, source, account } = session;
    await api.covers.registerForProject(path, file);
    const project = await api.projects.get(path);
    await source.index.put(projectListing(path.accountId, project));
    return { project: account.bind(project) };
  }

  @Mutation(() => CintooSignCoverPayload, {
    nullable: true,
    description:
      "Gives a URL at Cintoo's storage for a crop's picture. Cintoo has no step that follows the upload.",
  })
  @Requires('VENDOR_WRITE')
  async cintooSignCropCover(
    @Input(() => CintooSignCropCoverInput) input: CintooSignCropCoverInput,
    @Ctx() context: Context,
  ): Promise<CintooSignCoverPayload> {
    const { file } = checkInput(cover, input);
    const { api, path } = await sessions.named(context, input.source).project(input.projectId);
    const cropId = urnOf('crop', input.cropId);
    return { target: await api.covers.signForCrop({ ...path, cropId }, file) };
  }
}

import { Ctx, Field, ID, InputType, Mutation, registerEnumType, Resolver } from 'type-graphql';
import type { MeshFormat } from '../../../mesh/files.js';
import {
  type Context,
  described,
  Input,
  JobInput,
  type JobPayload,
  MeshFormatEnum,
  MeshOptionsInput,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { CatalogJobPayload } from '../jobs/job.js';
import { checkCopy } from './check-copy.js';
import { withKnownConflict } from './conflicts.js';
import { copyFileJob } from './copy-job.js';
import { OnConflict, planCopy } from './copy-plan.js';
import { checkMayFollow } from './following.js';

registerEnumType(OnConflict, {
  name: 'OnConflict',
  description: 'What a copy does when its folder already holds a file of exactly its name.',
  valuesConfig: described({
    FAIL: 'Writes nothing, and fails with `NAME_TAKEN`.',
    KEEP_BOTH: 'Takes the first free name of the form "plan (2).pdf".',
    REPLACE:
      "Becomes that asset's content, as a new version where the vendor keeps them. It is refused at a vendor that cannot change a file.",
  }),
});

@InputType({ description: 'A file, and where to put it.' })
class CopyFileInput extends JobInput {
  @Field(() => ID, { description: "Any file in the graph: an upload, a result or a vendor's." })
  fileId!: string;

  @Field(() => [ID], {
    nullable: true,
    description:
      "A model's materials and textures. They are converted with it, or else copied beside it.",
  })
  companionFileIds?: string[] | null;

  @Field(() => ID, {
    description: 'The project to put it in, at any source that has `RECEIVE_FILE`.',
  })
  projectId!: string;

  @Field(() => ID, {
    nullable: true,
    description:
      'An asset in that project to make it the newest version of, where there is `ADD_VERSION`.',
  })
  assetId?: string | null;

  @Field(() => [String], {
    nullable: true,
    description:
      "The folders or work zones to put it in, made if need be; the project's top if left out. With `assetId`, it can only be where that asset is.",
  })
  path?: string[] | null;

  @Field(() => String, {
    nullable: true,
    description: "The copy's name. The right extension is added.",
  })
  name?: string | null;

  @Field(() => MeshFormatEnum, {
    nullable: true,
    description:
      'Converts a model on the way. For a vendor that takes one format only, that is done unasked.',
  })
  convertTo?: MeshFormat | null;

  @Field(() => MeshOptionsInput, {
    nullable: true,
    description:
      'What to change in a model on the way. With no other format to convert to, it is written again in its own.',
  })
  options?: MeshOptionsInput | null;

  @Field(() => OnConflict, {
    nullable: true,
    description:
      'Left out, a vendor that allows two files of one name gets a second, with the warning `NAME_IN_USE`, and any other fails with `NAME_TAKEN`.',
  })
  onConflict?: OnConflict | null;

  @Field(() => Boolean, {
    nullable: true,
    description:
      "Refreshes the copy whenever its origin or a companion changes, for as long as the caller's key may.",
  })
  keepUpdated?: boolean | null;
}

@Resolver()
export class CopyMutations {
  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description: "Puts any file into a project of any source. The copy is the job's `file`.",
  })
  @Requires('WRITE')
  async copyFile(
    @Input(() => CopyFileInput) input: CopyFileInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { waitSeconds, idempotencyKey, ...request } = input;
    const plan = await planCopy(context.platform, context.catalog, request);
    await checkCopy(context.platform.files, plan);
    const { platform, catalog } = context;
    const { asset } = await withKnownConflict(platform, catalog, plan, context.request.signal);
    if (request.keepUpdated) await checkMayFollow(platform, catalog.caller, { ...plan, asset });
    return startJob(context, copyFileJob, request, input, { inputFileId: input.fileId });
  }
}

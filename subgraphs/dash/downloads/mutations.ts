import { Ctx, Field, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  Input,
  type JobPayload,
  Requires,
  SourceJobInput,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { numbered, outcomesOf } from '../batches/batch.js';
import { downloads } from '../batches/kinds.js';
import { finishJob, runBatch, sessionFor, splitByOutcome } from '../batches/run.js';
import { DashJobPayload } from '../entities.js';
import {
  DashFileChoiceInput,
  DashTransformationInput,
  fileChoiceRules,
  transformationRules,
} from '../transformations/inputs.js';
import { sessions } from '../vendor.js';

@InputType({ description: 'Files for Dash to prepare for download.' })
export class DashDownloadAssetsInput extends SourceJobInput {
  @Field(() => [DashFileChoiceInput], { description: 'The files.' })
  items!: DashFileChoiceInput[];

  @Field(() => DashTransformationInput, {
    nullable: true,
    description: 'Left out, they come as they were uploaded.',
  })
  transformation?: DashTransformationInput | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Whether to put them all in one archive as well.',
  })
  zip?: boolean | null;
}

const downloadRules = z.object({
  items: z.array(fileChoiceRules).min(1, 'Expected at least one'),
  transformation: transformationRules,
  zip: omittable(z.boolean()),
});

export const downloadJob: JobHandler<z.infer<typeof downloadRules> & { source: string }> = {
  operation: 'dashDownloadAssets',
  async run({ source, items, transformation, zip = false }, job) {
    const request = { items: numbered(items), transformationDescription: transformation, zip };
    const { batchId, result } = await runBatch(sessionFor(job, source), job, downloads, request, {
      isRepeatable: true,
    });
    return finishJob(job, {
      source,
      batchId,
      files: items,
      ...splitByOutcome(items, outcomesOf(items, result)),
    });
  },
};

@Resolver()
export class DownloadMutations {
  @Mutation(() => DashJobPayload, {
    nullable: true,
    description:
      'Has Dash prepare files, transformed or zipped if asked. `Job.dash` has their URLs.',
  })
  @Requires('VENDOR_WRITE')
  async dashDownloadAssets(
    @Input(() => DashDownloadAssetsInput) input: DashDownloadAssetsInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const source = sessions.named(context, input.source).name;
    return startJob(context, downloadJob, { ...checkInput(downloadRules, input), source }, input);
  }
}

import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  Input,
  type JobPayload,
  Json,
  Payload,
  Requires,
  SourceInput,
  SourceJobInput,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { numbered, outcomesOf } from '../batches/batch.js';
import { finishJob, runBatch, sessionFor, splitByOutcome } from '../batches/run.js';
import { DashJobPayload } from '../entities.js';
import {
  DashFileChoiceInput,
  DashTransformationInput,
  fileChoiceRules,
  transformationRules,
} from '../transformations/inputs.js';
import { sessions } from '../vendor.js';
import { newLinks } from './client.js';
import { DashEmbeddableLink } from './types.js';

const MAX_LINKS = 500;

@InputType({ description: 'A file to make a public link for.' })
export class DashLinkItemInput extends DashFileChoiceInput {
  @Field(() => [Json], {
    nullable: true,
    description: 'Passed to the preset. Dash does not describe their shape.',
  })
  presetParameters?: unknown[] | null;
}

@InputType({ description: 'Files to make public links for.' })
export class DashCreateEmbeddableLinksInput extends SourceJobInput {
  @Field(() => [DashLinkItemInput], { description: 'From 1 to 500.' })
  items!: DashLinkItemInput[];

  @Field(() => DashTransformationInput, {
    nullable: true,
    description: 'Left out, they are published as they were uploaded.',
  })
  transformation?: DashTransformationInput | null;
}

@InputType({ description: 'The link to end.' })
export class DashRevokeEmbeddableLinkInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  linkId!: string;
}

@ObjectType({ description: 'The link that a mutation changed.' })
export class DashEmbeddableLinkPayload extends Payload {
  @Field(() => DashEmbeddableLink, {
    nullable: true,
    description: 'Null if the mutation was refused.',
  })
  link?: DashEmbeddableLink;
}

const linkRules = z.object({
  items: z
    .array(fileChoiceRules.extend({ presetParameters: omittable(z.array(z.unknown())) }))
    .min(1, 'Expected at least one')
    .max(MAX_LINKS, `Dash takes at most ${MAX_LINKS} at a time`),
  transformation: transformationRules,
});

export const linkJob: JobHandler<z.infer<typeof linkRules> & { source: string }> = {
  operation: 'dashCreateEmbeddableLinks',
  async run({ source, items, transformation }, job) {
    const request = { items: numbered(items), transformationDescription: transformation };
    // A second request would leave public links that nobody knows of.
    const { batchId, result } = await runBatch(sessionFor(job, source), job, newLinks, request, {
      isRepeatable: false,
    });
    const outcomes = outcomesOf(items, result);
    const linkIds = outcomes.flatMap((link) => (typeof link === 'string' ? [] : link.linkId));
    return finishJob(job, { source, batchId, linkIds, ...splitByOutcome(items, outcomes) });
  },
};

@Resolver()
export class LinkMutations {
  @Mutation(() => DashJobPayload, {
    nullable: true,
    description:
      'Publishes copies of Dash files at lasting URLs that anyone can load. `Job.dash` has the links.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreateEmbeddableLinks(
    @Input(() => DashCreateEmbeddableLinksInput) input: DashCreateEmbeddableLinksInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const source = sessions.named(context, input.source).name;
    return startJob(context, linkJob, { ...checkInput(linkRules, input), source }, input);
  }

  @Mutation(() => DashEmbeddableLinkPayload, {
    nullable: true,
    description: 'Ends a public link and deletes its copy of the file.',
  })
  @Requires('VENDOR_WRITE')
  async dashRevokeEmbeddableLink(
    @Input(() => DashRevokeEmbeddableLinkInput) input: DashRevokeEmbeddableLinkInput,
    @Ctx() context: Context,
  ): Promise<DashEmbeddableLinkPayload> {
    const session = sessions.named(context, input.source);
    const link = await session.links.revoke(input.linkId);
    return { link: session.bind(link) };
  }
}

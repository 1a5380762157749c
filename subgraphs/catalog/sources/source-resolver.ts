import { Ctx, Field, InputType, Mutation, Query, Resolver } from 'type-graphql';
import { UserError } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  type JobPayload,
  Requires,
  startJob,
  WaitingInput,
} from '../../../platform/graph/index.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { describeDeferredDeletions } from '../../../platform/index/syncer.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import type { Source as LiveSource } from '../../../platform/vendor/sources.js';
import { CatalogJobPayload } from '../jobs/job.js';
import { Source } from './source.js';

@InputType({ description: 'Which source to sync.' })
class SyncSourceInput extends WaitingInput {
  @Field(() => String, { description: "The source's name." })
  source!: string;
}

export const syncSourceJob: JobHandler<{ source: string }> = {
  operation: 'syncSource',
  async run({ source }, job) {
    const { syncer, sources } = job.platform;
    job.progress(null);
    const { gaps, deferred } = await syncer.sync(sources.get(source), job);
    for (const { isList, reason } of gaps)
      job.warn(isList ? 'LIST_SKIPPED' : 'RECORD_SKIPPED', reason);
    if (deferred > 0) job.warn('DELETIONS_DOUBTED', describeDeferredDeletions(deferred));
    return {};
  },
};

/** Returns the source that a mutation's `source` field names, if the caller may know of it. */
export async function sourceNamed(
  { catalog, platform }: Context,
  name: string,
): Promise<LiveSource> {
  if (await catalog.source(name)) return platform.sources.get(name);
  throw new UserError('UNKNOWN_SOURCE', `There is no source named "${name}".`, ['source']);
}

@Resolver()
export class SourceResolver {
  @Query(() => [Source], { description: 'The configured sources, and how each is doing.' })
  @Requires('READ')
  sources(@Ctx() { catalog }: Context): Promise<SourceStatus[]> {
    return catalog.sources();
  }

  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description: "Brings a source's items in the lists up to date now.",
  })
  @Requires('ADMIN')
  async syncSource(
    @Input(() => SyncSourceInput) input: SyncSourceInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { name } = await sourceNamed(context, input.source);
    return startJob(context, syncSourceJob, { source: name }, input);
  }
}

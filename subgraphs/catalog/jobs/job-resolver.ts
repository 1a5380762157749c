import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  FieldResolver,
  ID,
  Int,
  Query,
  Resolver,
  Root,
  type SubscribeResolverData,
  Subscription,
} from 'type-graphql';
import { hasScope } from '../../../platform/access/caller.js';
import { notFound } from '../../../platform/errors/errors.js';
import {
  type Context,
  keysetPage,
  type Page,
  TwoWayPageArgs,
  Requires,
  Warning,
  workScopes,
} from '../../../platform/graph/index.js';
import type { FileItem, SceneItem } from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { errorFor } from '../../../platform/jobs/job-error.js';
import { MAX_WAIT_SECONDS, waitSecondsOf } from '../../../platform/jobs/job-store.js';
import type { JobFailure, JobRecord, JobWarning } from '../../../platform/jobs/job.js';
import { JobStatus } from '../enums.js';
import { File } from '../files/file.js';
import { idOption } from '../node.js';
import { Scene } from '../scenes/scene.js';
import { Source } from '../sources/source.js';
import { checkedFilter, JobFilter } from './job-filter.js';
import { Job, JobConnection, JobError } from './job.js';

@ArgsType()
class JobsArgs extends TwoWayPageArgs {
  @Field(() => [JobStatus], { nullable: true, description: 'With any of these statuses.' })
  statuses?: JobStatus[] | null;
}

@Resolver(() => Job)
class JobResolver {
  @Query(() => Job, {
    nullable: true,
    description: 'One job. Answers when it ends or after `waitSeconds`, whichever is first.',
  })
  @Requires(...workScopes)
  async job(
    @Arg('id', () => ID, idOption) id: string,
    @Arg('waitSeconds', () => Int, {
      nullable: true,
      defaultValue: 0,
      description: `From 0 to ${MAX_WAIT_SECONDS}.`,
    })
    waitSeconds: number | null,
    @Ctx() context: Context,
  ): Promise<JobRecord | null> {
    const seconds = waitSecondsOf(waitSeconds);
    const job = await context.job(id);
    if (!job || seconds === 0) return job;
    const { platform, caller, request } = context;
    const latest = await platform.jobs.waitAs(caller, job, seconds, request.signal);
    await context.renew();
    return latest;
  }

  @Query(() => JobConnection, { description: 'The jobs that the caller sees, newest first.' })
  @Requires(...workScopes)
  jobs(
    @Args(() => JobsArgs) args: JobsArgs,
    @Arg('filter', () => JobFilter, { nullable: true, description: 'Which jobs to list.' })
    filter: JobFilter | null,
    @Ctx() context: Context,
  ): Promise<Page<JobRecord>> {
    return pageOfJobs(context, args, checkedFilter(filter ?? {}));
  }

  @Subscription(() => Job, {
    description: 'Sends the job as it is now, then each change, and completes when it ends.',
    async subscribe({ args, context }: SubscribeResolverData<unknown, { id: string }, Context>) {
      if (!(await context.job(args.id))) throw notFound('job', ['id']);
      return context.platform.jobs.watch(args.id, context.request.signal);
    },
  })
  @Requires(...workScopes)
  jobUpdated(
    @Arg('id', () => ID, { description: 'The job to follow.' }) _id: string,
    @Root() job: JobRecord,
  ): JobRecord {
    return job;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The name of the caller that started it. Only that caller and admins are told.',
  })
  callerName(@Root() { owner, ownerName }: JobRecord, @Ctx() { caller }: Context): string | null {
    return caller.id === owner || hasScope(caller, ['ADMIN']) ? ownerName : null;
  }

  @FieldResolver(() => JobError, { nullable: true, description: 'Set when it has `FAILED`.' })
  error(
    @Root() { error, result }: JobRecord,
    @Ctx() { catalog }: Context,
  ): Promise<JobFailure | null> {
    return errorFor(catalog, error, result.provenances);
  }

  @FieldResolver(() => [Warning], {
    description: 'Everything that was dropped, guessed or repaired.',
  })
  async warnings(
    @Root() { warnings, result }: JobRecord,
    @Ctx() { catalog }: Context,
  ): Promise<JobWarning[]> {
    return warnings.length > 0 && (await catalog.sees(result.provenances)) ? warnings : [];
  }

  @FieldResolver(() => File, { nullable: true, description: 'The file that it works from.' })
  inputFile(@Root() { result }: JobRecord, @Ctx() { catalog }: Context): Promise<FileItem | null> {
    return catalog.get('File', result.inputFileId);
  }

  @FieldResolver(() => File, { nullable: true, description: 'The file that it made.' })
  file(@Root() { result }: JobRecord, @Ctx() { catalog }: Context): Promise<FileItem | null> {
    return catalog.get('File', result.fileId);
  }

  @FieldResolver(() => Scene, { nullable: true, description: 'The scene that it made.' })
  scene(@Root() { result }: JobRecord, @Ctx() { catalog }: Context): Promise<SceneItem | null> {
    return catalog.get('Scene', result.sceneId);
  }

  @FieldResolver(() => Job, { nullable: true, description: 'The batch that it is a part of.' })
  async parent(
    @Root() { parentId }: JobRecord,
    @Ctx() context: Context,
  ): Promise<JobRecord | null> {
    return parentId ? context.job(parentId) : null;
  }

  @FieldResolver(() => JobConnection, { description: 'The parts of a batch, in the order given.' })
  children(
    @Root() { id }: JobRecord,
    @Args(() => JobsArgs) args: JobsArgs,
    @Ctx() context: Context,
  ): Promise<Page<JobRecord>> {
    return pageOfJobs(context, args, { parentId: id });
  }
}

@Resolver(() => JobError)
class JobErrorResolver {
  @FieldResolver(() => Source, { nullable: true, description: 'The source at fault, if one is.' })
  source(
    @Root() { sourceName }: JobFailure,
    @Ctx() { catalog }: Context,
  ): Promise<SourceStatus | null> {
    return catalog.source(sourceName ?? '');
  }
}

function pageOfJobs(
  { platform, caller }: Context,
  args: JobsArgs,
  { parentId, ...filter }: JobFilter & { parentId?: string },
): Promise<Page<JobRecord>> {
  const { statuses = null } = args;
  return keysetPage(['Job', statuses, parentId, ...Object.entries(filter).sort()], args, (window) =>
    platform.jobs.list(caller, { ...filter, statuses, parentId }, window),
  );
}

export const jobResolvers = [JobResolver, JobErrorResolver];

import { sql } from 'kysely';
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
import { z } from 'zod';
import { among } from '../../../platform/db/database.js';
import { notFound } from '../../../platform/errors.js';
import {
  type Context,
  Cursors,
  type Page,
  PageArgs,
  pageSizeOf,
  pageWith,
  Requires,
  workScopes,
} from '../../../platform/graph/index.js';
import type { FileItem, SceneItem } from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { type JobFailure, type JobRecord, jobRecordOf } from '../../../platform/jobs/job.js';
import { MAX_WAIT_SECONDS, waitSecondsOf } from '../../../platform/jobs/job-store.js';
import { JobStatus } from '../enums.js';
import { File } from '../files/file.js';
import { idOption } from '../node.js';
import { Scene } from '../scenes/scene.js';
import { Source } from '../sources/source.js';
import { Job, JobConnection, JobError } from './job.js';

@ArgsType()
class JobsArgs extends PageArgs {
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
    const latest = await context.platform.jobs.wait(job, seconds, context.request.signal);
    await context.renew();
    return latest;
  }

  @Query(() => JobConnection, { description: 'The jobs that the caller sees, newest first.' })
  @Requires(...workScopes)
  jobs(@Args(() => JobsArgs) args: JobsArgs, @Ctx() context: Context): Promise<Page<JobRecord>> {
    return pageOfJobs(context, args);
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
    return pageOfJobs(context, args, id);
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

async function pageOfJobs(
  { platform, caller }: Context,
  { first, after, statuses }: JobsArgs,
  parentId?: string,
): Promise<Page<JobRecord>> {
  const cursors = new Cursors(['Job', statuses ?? null, parentId], z.tuple([z.int(), z.string()]));
  const [size, position] = [pageSizeOf(first), cursors.read(after)];
  const [direction, beyond] = parentId ? (['asc', '>'] as const) : (['desc', '<'] as const);

  let all = platform.jobs.visibleTo(caller);
  if (statuses) all = all.where(among(platform.db, 'status', statuses));
  if (parentId) all = all.where('parent_id', '=', parentId);
  const rest = position
    ? all.where(sql<boolean>`(queued_at, id) ${sql.raw(beyond)} (${sql.join(position)})`)
    : all;
  const ordered = rest.orderBy('queued_at', direction).orderBy('id', direction);
  const rows = await ordered.limit(size + 1).execute();
  const count = all.clearSelect().select(({ fn }) => fn.countAll<number>().as('total'));

  const edges = rows.map((row) => ({
    node: jobRecordOf(row),
    cursor: cursors.write([row.queued_at, row.id]),
  }));
  return pageWith(edges.slice(0, size), {
    hasNextPage: rows.length > size,
    hasPreviousPage: position !== undefined,
    totalCount: (await count.executeTakeFirstOrThrow()).total,
  });
}

export const jobResolvers = [JobResolver, JobErrorResolver];

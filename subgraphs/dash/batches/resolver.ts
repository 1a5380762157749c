import { Args, Ctx, Field, FieldResolver, ID, ObjectType, Resolver, Root } from 'type-graphql';
import {
  connectionOf,
  type Context,
  type Edge,
  type Page,
  PageArgs,
  pageOf,
  Requires,
} from '../../../platform/graph/index.js';
import type { JobRecord } from '../../../platform/jobs/job.js';
import { collectLookups, readable } from '../../../platform/vendor/records.js';
import type { Bound } from '../../../platform/vendor/session.js';
import { DashAsset } from '../assets/types.js';
import { Job } from '../entities.js';
import { DashEmbeddableLink } from '../links/types.js';
import type { DashSession } from '../session.js';
import { sessions } from '../vendor.js';
import { type Batch, outcomesOf } from './batch.js';
import { downloads } from './kinds.js';
import type { Outcome } from './run.js';

@ObjectType({ description: 'An asset that a job could not work on.' })
export class DashItemFailure {
  @Field(() => ID, { description: "Dash's id for it." })
  assetId!: string;

  @Field(() => ID, { nullable: true, description: 'The version, where one was named.' })
  assetFileId?: string | null;

  @Field(() => String, {
    description:
      "Dash's own code where it gives one; else `NOT_FOUND`, `NOT_PERMITTED`, `NOT_EDITED`, or `IS_` and the state that the asset is in.",
  })
  reason!: string;
}

@ObjectType({ description: 'A file that a download job prepared.' })
export class DashDownload {
  @Field(() => ID, { description: "Dash's id for its asset." })
  assetId!: string;

  @Field(() => ID, { nullable: true, description: 'The version, where one was named.' })
  assetFileId?: string | null;

  @Field(() => String, { description: 'Signed, so it needs no header, and it expires.' })
  url!: string;
}

@ObjectType({ description: 'What a job did at Dash.' })
export class DashJobResult {
  @Field(() => ID, { nullable: true, description: "Dash's id for its own batch job." })
  batchId?: string | null;

  @Field(() => [DashItemFailure], { description: 'The items that failed.' })
  failures!: DashItemFailure[];
}

/** This list is not a search, so its connection has no aggregations. */
const DashJobAssetConnection = connectionOf('DashJobAsset', () => DashAsset);

type Finished = Bound<Outcome, DashSession>;

@Resolver(() => Job)
class UnifiedJobResolver {
  @FieldResolver(() => DashJobResult, {
    nullable: true,
    description: 'What one of the `dash…` mutations did, once its job has ended.',
  })
  @Requires('VENDOR_READ', 'VENDOR_WRITE')
  dash(@Root() job: JobRecord, @Ctx() context: Context): Finished | null {
    const outcome = job.result.dash as Outcome | undefined;
    const session = outcome && sessions.of(context, outcome);
    return session ? session.bind(outcome) : null;
  }
}

@Resolver(() => DashJobResult)
class JobResultResolver {
  @FieldResolver(() => DashJobAssetConnection, {
    nullable: true,
    description: 'The assets that it succeeded on, as they are now.',
  })
  async assets(
    @Root() { session, assetIds, batchId }: Finished,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<DashAsset>> {
    const ids = await pageOf(['dash job', batchId], page, assetIds);
    const edges = ids.edges.map(async ({ cursor, node: id }): Promise<Edge<DashAsset> | null> => {
      const node = await session.asset(id);
      return node && { cursor, node };
    });
    const present = readable(await collectLookups(edges), session.onSkipped);
    return { ...ids, edges: present, nodes: present.map(({ node }) => node) };
  }

  @FieldResolver(() => [DashDownload], {
    nullable: true,
    description: 'For `dashDownloadAssets`: the files, for as long as Dash remembers the job.',
  })
  async downloads(
    @Root() outcome: Finished,
    @Ctx() context: Context,
  ): Promise<DashDownload[] | null> {
    const { files = [] } = outcome;
    const batch = await downloadBatchOf(outcome, context);
    return (
      batch &&
      outcomesOf(files, batch).flatMap((item, index) =>
        typeof item === 'string' ? [] : { ...files[index], url: item.url },
      )
    );
  }

  @FieldResolver(() => String, {
    nullable: true,
    description:
      'For `dashDownloadAssets` with `zip`: a signed URL for all the files in one archive.',
  })
  async zipUrl(@Root() outcome: Finished, @Ctx() context: Context): Promise<string | null> {
    return (await downloadBatchOf(outcome, context))?.zipUrl ?? null;
  }

  @FieldResolver(() => [DashEmbeddableLink], {
    nullable: true,
    description: 'For `dashCreateEmbeddableLinks`: the links, as they are now.',
  })
  async embeddableLinks(
    @Root() { session, assetIds, linkIds }: Finished,
  ): Promise<DashEmbeddableLink[] | null> {
    if (!linkIds) return null;
    const links = await Promise.all(assetIds.map((id) => session.links.ofAsset(id)));
    const readableLinks = links.flatMap((records) => session.list(records));
    const byId = new Map(readableLinks.map((link) => [link.linkId, link]));
    return linkIds.flatMap((id) => byId.get(id) ?? []);
  }
}

async function downloadBatchOf(
  { session, batchId, files }: Finished,
  context: Context,
): Promise<Batch<{ url: string }> | null> {
  if (!batchId || !files) return null;
  const job = await context.once(`dash download ${session.name} ${batchId}`, () =>
    session.batches.find(downloads, batchId),
  );
  return job?.result ?? null;
}

export const jobResolvers = [UnifiedJobResolver, JobResultResolver];

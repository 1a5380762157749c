import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import { plainName } from '../../../platform/files/file-names.js';
import { usableFile } from '../../../platform/files/usable-file.js';
import {
  type Context,
  Costs,
  Input,
  JobInput,
  type JobPayload,
  Requires,
  startJob,
  VENDOR_CALL_COST,
} from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { CatalogJobPayload } from '../jobs/job.js';
import { ItemList } from '../lists/item-list.js';
import { CatalogFilter } from '../lists/list-args.js';
import { resolveFilter } from '../lists/resolve-filter.js';
import { createArchiveJob } from './archive-job.js';
import { checkCount, checkRoom, sizeOf } from './limits.js';
import { portableName } from './portable-names.js';

@InputType({
  description: 'Which files to put in a zip: those of `fileIds`, and those of `filter`.',
})
class CreateArchiveInput extends JobInput {
  @Field(() => String, {
    nullable: true,
    description:
      "The zip's name, to which `.zip` is added if need be. Left out, it is `Archive.zip`.",
  })
  name?: string | null;

  @Field(() => CatalogFilter, {
    nullable: true,
    description: 'Takes every file that `files` lists for this filter at this moment.',
  })
  filter?: CatalogFilter | null;

  @Field(() => [ID], { nullable: true, description: 'Files that are held anywhere.' })
  fileIds?: string[] | null;
}

const PAGE_SIZE = 250;

@Resolver()
export class ArchiveMutations {
  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description:
      "Makes one zip of files, with their folders and each model's companions, as the job's `file`. Each one that cannot be fetched is a warning.",
  })
  @Requires('CONVERT')
  @Costs(VENDOR_CALL_COST)
  async createArchive(
    @Input(() => CreateArchiveInput) input: CreateArchiveInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { name } = checkInput(z.object({ name: plainName.nullish() }), input);
    const files = await chosenFiles(context, input);
    context.spend(files.length * VENDOR_CALL_COST);
    checkRoom(sizeOf(files), await context.platform.files.roomOf(context.caller.id));

    const { projectSets } = await resolveFilter(context, 'File', input.filter ?? {});
    const request = {
      name: portableName((name ?? 'Archive').replace(/(\.zip)?$/i, '.zip')),
      fileIds: files.map(({ id }) => id),
      projectIds: projectSets.at(0),
    };
    return startJob(context, createArchiveJob, request, input);
  }
}

async function chosenFiles(context: Context, input: CreateArchiveInput): Promise<FileItem[]> {
  const { filter, fileIds } = input;
  if (!filter && !fileIds?.length) {
    throw new UserError('INVALID_INPUT', 'Give "filter", or a file in "fileIds".', ['fileIds']);
  }
  checkCount(fileIds?.length ?? 0, 'fileIds');
  const named = await Promise.all(
    (fileIds ?? []).map((id, i) => usableFile(context.catalog, id, ['fileIds', i])),
  );
  const matches = filter ? await filesMatching(context, filter) : [];
  const files = [...new Map([...named, ...matches].map((file) => [file.id, file])).values()];
  if (files.length === 0)
    throw new UserError('NO_FILES', 'No file matches the filter.', ['filter']);
  checkCount(files.length, 'filter');
  return files;
}

/** A list passes over a place that it does not know, but a zip would then lack it with no sign. */
async function checkPlaces({ catalog }: Context, filter: CatalogFilter): Promise<void> {
  for (const name of new Set(filter.sources)) {
    if (await catalog.source(name)) continue;
    throw new UserError('UNKNOWN_SOURCE', `There is no source "${name}".`, ['filter', 'sources']);
  }
  for (const id of new Set(filter.siteIds))
    if (!(await catalog.site(id))) throw notFound('site', ['filter', 'siteIds']);
  for (const id of new Set(filter.projectIds))
    if (!(await catalog.get('Project', id))) throw notFound('project', ['filter', 'projectIds']);
}

async function filesMatching(context: Context, filter: CatalogFilter): Promise<FileItem[]> {
  const pageAfter = (after?: string | null): Promise<ItemList> =>
    ItemList.open(context, 'File', { filter, first: PAGE_SIZE, after });
  await checkPlaces(context, filter);
  let page = await pageAfter();
  checkCount(await page.totalCount(), 'filter');
  const files: FileItem[] = [];
  for (;;) {
    files.push(...(await page.nodes()).filter((item) => item.type === 'File'));
    const { hasNextPage, endCursor } = await page.pageInfo();
    if (!hasNextPage) return files;
    page = await pageAfter(endCursor);
  }
}

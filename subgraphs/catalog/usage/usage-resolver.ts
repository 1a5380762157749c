import { Arg, Ctx, Field, Int, ObjectType, Query, registerEnumType, Resolver } from 'type-graphql';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { ByteSize, type Context, described, Requires } from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import type { UsageRow } from '../../../platform/index/usage.js';
import { groupBy } from '../../../platform/values/collections.js';
import { AssetKind, Vendor } from '../enums.js';
import { CatalogFilter, filterOption } from '../lists/list-args.js';
import { resolveFilter, sitesToGroupBy } from '../lists/resolve-filter.js';
import { Project } from '../projects/project.js';
import { Site } from '../sites/site.js';
import { Source } from '../sources/source.js';

enum UsageGroup {
  SITE = 'SITE',
  PROJECT = 'PROJECT',
  VENDOR = 'VENDOR',
  SOURCE = 'SOURCE',
  KIND = 'KIND',
}
registerEnumType(UsageGroup, {
  name: 'UsageGroup',
  description: 'What usage can be grouped by.',
  valuesConfig: described({
    SITE: 'A file in two sites counts in each; one in none counts under null.',
    PROJECT: 'A file in two projects counts in each; one in none counts under null.',
    VENDOR: 'The files that the gateway holds count under null.',
    SOURCE: 'The files that the gateway holds count under null.',
    KIND: 'The sort of content.',
  }),
});

@ObjectType({ description: 'The totals of one group of files. What is not grouped by is null.' })
class Usage {
  @Field(() => Site, { nullable: true, description: "The group's site." })
  site!: SiteRecord | null;

  @Field(() => Project, { nullable: true, description: "The group's project." })
  project!: ProjectItem | null;

  @Field(() => Vendor, { nullable: true, description: "The group's vendor." })
  vendor?: string;

  @Field(() => Source, { nullable: true, description: "The group's source." })
  source?: SourceStatus;

  @Field(() => AssetKind, { nullable: true, description: "The group's kind of content." })
  kind!: string | null;

  @Field(() => Int, { description: 'How many files it has.' })
  fileCount!: number;

  @Field(() => Int, {
    description: 'How many of them have no known size, and so add nothing to `size`.',
  })
  unknownSizeCount!: number;

  @Field(() => ByteSize, { description: 'Their bytes in all.' })
  size!: number;
}

@Resolver()
export class UsageResolver {
  @Query(() => [Usage], {
    description: 'Counts and bytes of the files in `files`, largest group first.',
  })
  @Requires('READ')
  async usage(
    @Arg('groupBy', () => [UsageGroup], { description: 'With none, there is one grand total.' })
    groups: UsageGroup[],
    @Arg('filter', () => CatalogFilter, filterOption) filter: CatalogFilter | null,
    @Ctx() context: Context,
  ): Promise<Usage[]> {
    const { platform, catalog, caller } = context;
    const { grant, rows, projectSets, sources } = await resolveFilter(
      context,
      'File',
      filter ?? {},
    );
    const by = (group: `${UsageGroup}`): boolean => groups.includes(group as UsageGroup);
    const within = grant
      ? [...projectSets, await platform.reader.containersOf(grant)]
      : projectSets;
    const sumUp = (): Promise<UsageRow[]> =>
      platform.reader.usage({
        filter: rows,
        within,
        by: {
          site: by('SITE'),
          project: by('PROJECT'),
          source: by('SOURCE') || by('VENDOR'),
          kind: by('KIND'),
        },
        siteIds: sitesToGroupBy(caller, filter?.siteIds),
      });
    const found = await platform.scans.run(caller.id, context.request.signal, sumUp);

    // The index knows sources only, so those of one vendor are added together here.
    const sourceOf = (row: UsageRow): SourceStatus | undefined =>
      sources.find(({ name }) => name === row.source);
    const keyOf = (row: UsageRow): string =>
      JSON.stringify([
        row.site,
        row.project,
        row.kind,
        by('SOURCE') ? row.source : sourceOf(row)?.vendor,
      ]);
    const merged = [...groupBy(found, keyOf)].sort(([a], [b]) => (a < b ? -1 : 1));
    const usages = merged.map(async ([, parts]): Promise<Usage> => {
      const [first] = parts;
      const sum = (name: 'files' | 'unknown_sizes' | 'bytes'): number =>
        parts.reduce((total, part) => total + part[name], 0);
      const [site, project] = await Promise.all([
        catalog.site(first.site ?? ''),
        catalog.get('Project', first.project),
      ]);
      return {
        site,
        project,
        vendor: by('VENDOR') ? sourceOf(first)?.vendor : undefined,
        source: by('SOURCE') ? sourceOf(first) : undefined,
        kind: first.kind,
        fileCount: sum('files'),
        unknownSizeCount: sum('unknown_sizes'),
        size: sum('bytes'),
      };
    });
    return (await Promise.all(usages)).sort((a, b) => b.size - a.size);
  }
}

import { Field, Int, ObjectType, registerEnumType } from 'type-graphql';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { ByteSize, type Context, described } from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import type { UsageGrouping, UsageRow } from '../../../platform/index/usage.js';
import { groupBy } from '../../../platform/values/collections.js';
import { AssetKind, Vendor } from '../enums.js';
import { Project } from '../projects/project.js';
import { Site } from '../sites/site.js';
import { Source } from '../sources/source.js';

export enum UsageGroup {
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
export class Usage {
  @Field(() => Site, { nullable: true, description: "The group's site." })
  site!: SiteRecord | null;

  @Field(() => Project, { nullable: true, description: "The group's project." })
  project!: ProjectItem | null;

  @Field(() => Vendor, { nullable: true, description: "The group's vendor." })
  vendor?: string;

  @Field(() => Source, { nullable: true, description: "The group's source." })
  source!: SourceStatus | null;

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

export function dimensionsOf(groups: readonly UsageGroup[]): UsageGrouping['by'] {
  return {
    site: groups.includes(UsageGroup.SITE),
    project: groups.includes(UsageGroup.PROJECT),
    source: groups.includes(UsageGroup.SOURCE) || groups.includes(UsageGroup.VENDOR),
    kind: groups.includes(UsageGroup.KIND),
  };
}

/** Turns the index's sums into groups, largest first. */
export async function usagesOf(
  { catalog }: Context,
  groups: readonly UsageGroup[],
  { rows, sources }: { rows: UsageRow[]; sources: Pick<SourceStatus, 'name' | 'vendor'>[] },
): Promise<Usage[]> {
  const bySource = groups.includes(UsageGroup.SOURCE);
  // The index knows sources only, so those of one vendor are added together here.
  const vendorOf = (row: UsageRow): string | undefined =>
    sources.find(({ name }) => name === row.source)?.vendor;
  const keyOf = (row: UsageRow): string =>
    JSON.stringify([row.site, row.project, row.kind, bySource ? row.source : vendorOf(row)]);
  const merged = [...groupBy(rows, keyOf)].sort(([a], [b]) => (a < b ? -1 : 1));
  // A grand total is given even if there are no files.
  const partsOfEach = groups.length > 0 ? merged.map(([, parts]) => parts) : [rows];

  const usages = partsOfEach.map(async (parts): Promise<Usage> => {
    const first = parts.at(0);
    const sum = (name: 'files' | 'unknown_sizes' | 'bytes'): number =>
      parts.reduce((total, part) => total + part[name], 0);
    const [site, project, source] = await Promise.all([
      catalog.site(first?.site ?? ''),
      catalog.get('Project', first?.project),
      bySource ? catalog.source(first?.source ?? '') : null,
    ]);
    return {
      site,
      project,
      vendor: first && groups.includes(UsageGroup.VENDOR) ? vendorOf(first) : undefined,
      source,
      kind: first?.kind ?? null,
      fileCount: sum('files'),
      unknownSizeCount: sum('unknown_sizes'),
      size: sum('bytes'),
    };
  });
  return (await Promise.all(usages)).sort((a, b) => b.size - a.size);
}

import {
  Arg,
  Ctx,
  Field,
  FieldResolver,
  ID,
  Int,
  ObjectType,
  Query,
  registerEnumType,
  Resolver,
  Root,
} from 'type-graphql';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { type Context, Costs, described, Requires } from '../../../platform/graph/index.js';
import type { IssueCountRow } from '../../../platform/index/issue-counts.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { grantedOf, resolveFilter, sitesToGroupBy } from '../lists/resolve-filter.js';
import { Project } from '../projects/project.js';
import { Site } from '../sites/site.js';
import { IssueFilter, issueFilterOption } from './issue-filter.js';
import { IssueStatus } from './issue.js';

/** Counting may read every issue, however small the answer is. */
const COUNTING_COST = 25;

enum IssueGroup {
  SITE = 'SITE',
  PROJECT = 'PROJECT',
  STATUS = 'STATUS',
  ASSIGNEE = 'ASSIGNEE',
}
registerEnumType(IssueGroup, {
  name: 'IssueGroup',
  description: 'What issues can be counted by.',
  valuesConfig: described({
    SITE: 'An issue in two sites counts in each; one in none counts under null.',
    PROJECT: 'The project that the issue is in.',
    STATUS: 'Whether the issue calls for work.',
    ASSIGNEE: 'An issue with two assignees counts under each; one with none counts under null.',
  }),
});

@ObjectType({ description: 'How many issues one group has. What is not grouped by is null.' })
class IssueCount {
  @Field(() => ID, { nullable: true, description: "The id of the group's site." })
  siteId!: string | null;

  @Field(() => ID, { nullable: true, description: "The id of the group's project." })
  projectId!: string | null;

  @Field(() => IssueStatus, { nullable: true, description: "The group's status." })
  status!: IssueCountRow['status'];

  @Field(() => String, { nullable: true, description: "The name of the group's assignee." })
  assignee!: string | null;

  @Field(() => Int, { description: 'How many issues it has.' })
  count!: number;
}

@Resolver(() => IssueCount)
export class IssueCountResolver {
  @Query(() => [IssueCount], {
    description: 'Counts what `issues` lists, largest group first. Empty groups are left out.',
  })
  @Requires('ISSUES_READ')
  @Costs(COUNTING_COST)
  async issueCounts(
    @Arg('groupBy', () => [IssueGroup], { description: 'With none, there is one grand total.' })
    groups: IssueGroup[],
    @Arg('filter', () => IssueFilter, issueFilterOption) filter: IssueFilter | null,
    @Ctx() context: Context,
  ): Promise<IssueCount[]> {
    const { platform, caller, request } = context;
    const { grant, rows, projectSets } = await resolveFilter(context, 'Issue', filter ?? {});
    const granted = grant ? [grantedOf(grant, 'Issue', grant.projectIds)] : [];
    const query = {
      filter: rows,
      within: [...projectSets, ...granted],
      by: {
        site: groups.includes(IssueGroup.SITE),
        project: groups.includes(IssueGroup.PROJECT),
        status: groups.includes(IssueGroup.STATUS),
        assignee: groups.includes(IssueGroup.ASSIGNEE),
      },
      siteIds: sitesToGroupBy(caller, filter?.siteIds),
    };
    const found = await platform.scans.run(caller.id, request.signal, () =>
      platform.reader.issueCounts(query),
    );
    return found.map(({ site, project, ...rest }) => ({
      siteId: site,
      projectId: project,
      ...rest,
    }));
  }

  @FieldResolver(() => Site, { nullable: true, description: "The group's site." })
  @Requires('READ')
  site(@Root() { siteId }: IssueCount, @Ctx() { catalog }: Context): Promise<SiteRecord | null> {
    return catalog.site(siteId ?? '');
  }

  @FieldResolver(() => Project, { nullable: true, description: "The group's project." })
  @Requires('READ')
  project(
    @Root() { projectId }: IssueCount,
    @Ctx() { catalog }: Context,
  ): Promise<ProjectItem | null> {
    return catalog.get('Project', projectId);
  }
}

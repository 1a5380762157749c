import {
  Arg,
  Ctx,
  Field,
  FieldResolver,
  Float,
  Int,
  ObjectType,
  Resolver,
  Root,
} from 'type-graphql';
import type { SiteRecord } from '../../../platform/access/sites.js';
import {
  type Context,
  MAX_PAGE_SIZE,
  pageSizeOf,
  Requires,
} from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { Project } from '../projects/project.js';
import { metresBetween, NameComparer } from './resemblance.js';
import { Site } from './site.js';

const LEAST_SIMILARITY = 0.6;
const NEARBY_M = 250;

@ObjectType({
  description: 'A project that may belong to a site. Nothing is linked until you link it.',
})
class ProjectSuggestion {
  @Field(() => Project, { description: 'The project.' })
  project!: ProjectItem;

  @Field(() => Float, {
    description: 'From 0 to 1: how strongly its name and place point to the site.',
  })
  score!: number;

  @Field(() => String, {
    nullable: true,
    description: "The name that its own resembles: the site's, or a linked project's.",
  })
  similarTo?: string;

  @Field(() => Float, {
    nullable: true,
    description: `Metres to the nearest linked project, if that is within ${NEARBY_M}.`,
  })
  distance?: number;
}

@Resolver(() => Site)
export class SuggestionResolver {
  @FieldResolver(() => [ProjectSuggestion], {
    nullable: true,
    description: 'Unlinked projects with a similar name or a nearby location, likeliest first.',
  })
  @Requires('ADMIN')
  async suggestedProjects(
    @Root() site: SiteRecord,
    @Arg('first', () => Int, {
      nullable: true,
      defaultValue: 10,
      description: `From 0 to ${MAX_PAGE_SIZE}.`,
    })
    first: number | null,
    @Ctx() context: Context,
  ): Promise<ProjectSuggestion[]> {
    const size = pageSizeOf(first);
    const { projects, names } = await context.once(allProjects, () => allProjects(context));
    const ids = new Set((await context.catalog.linksOf([site.id])).map((link) => link.project_id));
    const linked = projects.filter(({ id }) => ids.has(id));
    return projects
      .filter(({ id }) => !ids.has(id))
      .map((project) => judge(project, site, linked, names))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score || (a.project.id < b.project.id ? -1 : 1))
      .slice(0, size);
  }
}

async function allProjects({
  platform,
}: Context): Promise<{ projects: ProjectItem[]; names: NameComparer }> {
  const projects = (await platform.reader.projects()).filter(({ source }) =>
    platform.sources.has(source),
  );
  return { projects, names: new NameComparer(projects.map(({ name }) => name)) };
}

function judge(
  project: ProjectItem,
  site: SiteRecord,
  linked: ProjectItem[],
  names: NameComparer,
): ProjectSuggestion {
  const [best] = [site, ...linked]
    .map(({ name }) => ({ name, similarity: names.similarity(name, project.name) }))
    .sort((a, b) => b.similarity - a.similarity);
  const similarity = best.similarity >= LEAST_SIMILARITY ? best.similarity : 0;

  const here = project.location;
  const distance = Math.min(
    ...linked.map(({ location }) => (here && location ? metresBetween(here, location) : Infinity)),
  );
  const nearness = distance <= NEARBY_M ? 0.9 - (0.4 * distance) / NEARBY_M : 0;
  return {
    project,
    // Either sign is enough, and the two together are stronger than either.
    score: 1 - (1 - similarity) * (1 - nearness),
    similarTo: similarity ? best.name : undefined,
    distance: nearness ? distance : undefined,
  };
}

import {
  Arg,
  Ctx,
  Field,
  FieldResolver,
  Int,
  ObjectType,
  registerEnumType,
  Resolver,
  Root,
} from 'type-graphql';
import {
  type Context,
  Costs,
  DEFAULT_PAGE_SIZE,
  described,
  MAX_PAGE_SIZE,
  pageSizeOf,
} from '../../../platform/graph/index.js';
import type { FacetDimension, FacetRow } from '../../../platform/index/facets.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import { groupBy, unique } from '../../../platform/values/collections.js';
import { Project } from '../projects/project.js';
import { connections } from './item-connections.js';
import type { ItemList } from './item-list.js';

const FACETS_COST = 25;
/** Extensions and metadata are read asset by asset, and a point is charged for each so many. */
const ASSETS_PER_POINT = 10;

enum FacetField {
  VENDOR = 'VENDOR',
  KIND = 'KIND',
  EXTENSION = 'EXTENSION',
  PROJECT = 'PROJECT',
  METADATA = 'METADATA',
}
registerEnumType(FacetField, {
  name: 'FacetField',
  description: 'What assets can be counted by.',
  valuesConfig: described({
    VENDOR: 'Values for `filter.vendors`.',
    KIND: 'Values for `filter.kinds`.',
    EXTENSION: 'Values for `filter.extensions`, in lower case.',
    PROJECT: 'Ids for `filter.projectIds`.',
    METADATA: 'Values for `filter.metadata`, in one facet for each name.',
  }),
});

const dimensionOf: Record<FacetField, FacetDimension> = {
  VENDOR: 'source',
  KIND: 'kind',
  EXTENSION: 'extension',
  PROJECT: 'project',
  METADATA: 'metadata',
};

@ObjectType({ description: 'One value that assets of a list have.' })
class FacetValue {
  @Field(() => String, { description: 'As the filter takes it.' })
  value!: string;

  @Field(() => Int, { description: "The list's `totalCount`, if it were narrowed to this value." })
  count!: number;
}

@ObjectType({ description: 'How the assets of a list divide by one field.' })
class Facet {
  @Field(() => FacetField, { description: 'What they are counted by.' })
  field!: FacetField;

  @Field(() => String, { nullable: true, description: 'For `METADATA`, the name of the field.' })
  name?: string;

  @Field(() => [FacetValue], {
    description: 'The commonest first, and ties by value. An asset may have several, or none.',
  })
  values!: FacetRow[];
}

@Resolver(() => connections.Asset)
class FacetResolver {
  @FieldResolver(() => [Facet], {
    description: 'Counts the whole list, and not only this page, by the values of some fields.',
  })
  @Costs(FACETS_COST)
  async facets(
    @Root() { list }: { list: ItemList },
    @Arg('by', () => [FacetField], { description: 'The facets come in this order.' })
    by: FacetField[],
    @Arg('first', () => Int, {
      nullable: true,
      defaultValue: DEFAULT_PAGE_SIZE,
      description: `How many values each facet may have, from 0 to ${MAX_PAGE_SIZE}.`,
    })
    first: number | null,
    @Ctx() context: Context,
  ): Promise<Facet[]> {
    const { platform, caller, request } = context;
    const [fields, limit] = [unique(by), pageSizeOf(first)];
    const query = {
      ...list.selection,
      dimensions: fields.map((field) => dimensionOf[field]),
      // A name of metadata is known only by a value.
      limit: Math.max(limit, 1),
    };
    const rows = await platform.scans.run(caller.id, request.signal, () => {
      // This refuses to go on if the facets that had their turns before have used up the limit.
      context.spend(0);
      return platform.reader.facets(query, (assets) =>
        context.spend(Math.floor(assets / ASSETS_PER_POINT)),
      );
    });
    return fields.flatMap((field): Facet[] => {
      const own = rows.filter(({ dimension }) => dimension === dimensionOf[field]);
      const facetOf = (values: FacetRow[], name?: string): Facet => ({
        field,
        name,
        values: values.slice(0, limit),
      });
      if (field === FacetField.VENDOR) return [facetOf(byVendor(own, list.sources()))];
      if (field !== FacetField.METADATA) return [facetOf(own)];
      return [...groupBy(own, ({ name }) => name)].map(([name, values]) => facetOf(values, name));
    });
  }
}

@Resolver(() => FacetValue)
class FacetValueResolver {
  @FieldResolver(() => Project, {
    nullable: true,
    description: 'In a `PROJECT` facet, the project.',
  })
  project(
    @Root() { dimension, value }: FacetRow,
    @Ctx() { catalog }: Context,
  ): Promise<ProjectItem | null> | null {
    return dimension === 'project' ? catalog.get('Project', value) : null;
  }
}

/** The index knows sources only, so those of one vendor are added together here. */
function byVendor(rows: FacetRow[], sources: SourceStatus[]): FacetRow[] {
  const vendors = new Map(sources.map(({ name, vendor }) => [name, vendor]));
  return [...groupBy(rows, ({ value }) => vendors.get(value) ?? value)]
    .map(([value, parts]) => ({
      ...parts[0],
      value,
      count: parts.reduce((sum, { count }) => sum + count, 0),
    }))
    .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1));
}

export const facetResolvers = [FacetResolver, FacetValueResolver];

import { Arg, Args, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import type { Element as ElementRecord } from '../../../platform/buildings/building-reader.js';
import { type ElementConditions, match, positionsIn } from '../../../platform/buildings/filter.js';
import { ApiError } from '../../../platform/errors/errors.js';
import { Costs, offsetPage, type Page, PageArgs } from '../../../platform/graph/index.js';
import { BimModel } from './bim-model.js';
import { Element, ElementConnection } from './element.js';
import { checkedFilter, ElementFilter, filterOption } from './element-filter.js';

const SEARCH_COST = 10;

@Resolver(() => BimModel)
export class ElementsResolver {
  @FieldResolver(() => ElementConnection, {
    description: 'What is built, and then the spaces. Openings are not elements.',
  })
  @Costs(SEARCH_COST)
  elements(
    @Root() model: BimModel,
    @Args(() => PageArgs) page: PageArgs,
    @Arg('filter', () => ElementFilter, filterOption) given: ElementFilter | null,
  ): Promise<Page<ElementRecord>> {
    const [{ building, source }, filter] = [model, checkedFilter(given)];
    return offsetPage(['elements', source, filter], page, async ({ offset, limit }) => {
      if (!building) return { items: [], total: 0 };
      const positions = await matching(model, filter);
      const items = positions.slice(offset, offset + limit).map((each) => building.element(each));
      return { items: await Promise.all(items), total: positions.length };
    });
  }

  @FieldResolver(() => Element, {
    nullable: true,
    description: 'One element, by either of its ids.',
  })
  async element(
    @Root() { building }: BimModel,
    @Arg('globalId', () => String, { nullable: true, description: 'Its IFC GlobalId.' })
    globalId: string | null,
    @Arg('featureId', () => Int, { nullable: true, description: 'Its id in the view.' })
    featureId: number | null,
  ): Promise<ElementRecord | null> {
    if ((globalId == null) === (featureId == null)) {
      throw new ApiError('BAD_USER_INPUT', 'Give exactly one of "globalId" and "featureId".');
    }
    if (!building) return null;
    if (featureId == null) return building.elementWith(globalId ?? '');
    if (featureId < 0 || featureId >= building.summary.elementCount) return null;
    const element = await building.element(featureId);
    return element.isDrawn ? element : null;
  }

  @FieldResolver(() => [Int], {
    description: 'The feature id of every match, so that a viewer can colour or hide them at once.',
  })
  @Costs(SEARCH_COST)
  featureIds(
    @Root() model: BimModel,
    @Arg('filter', () => ElementFilter, filterOption) filter: ElementFilter | null,
  ): Promise<number[]> {
    return matching(model, { ...checkedFilter(filter), isDrawn: true });
  }
}

async function matching({ building }: BimModel, filter: ElementConditions): Promise<number[]> {
  return building ? positionsIn(await building.query(() => match(building, filter))) : [];
}

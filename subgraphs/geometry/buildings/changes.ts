import { Arg, Args, Ctx, Field, FieldResolver, ID, ObjectType, Resolver, Root } from 'type-graphql';
import type { BuildingReader } from '../../../platform/buildings/building-reader.js';
import type { ElementChange as Change } from '../../../platform/buildings/changes.js';
import { ApiError } from '../../../platform/errors/errors.js';
import {
  ChangeKind,
  connectionOf,
  type Context,
  Costs,
  offsetPage,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { enumOf } from '../enum-of.js';
import { BimModel, openModel } from './bim-model.js';
import { Element } from './element.js';

const COMPARISON_COST = 25;

const ElementAspect = enumOf('ElementAspect', 'A way in which an element has changed.', {
  SHAPE: ['SHAPE', 'Its form or its size, openings included.'],
  PLACEMENT: ['PLACEMENT', 'It was moved or turned.'],
  PROPERTIES: ['PROPERTIES', 'A property, a quantity or a material.'],
  NAME: ['NAME', 'Its name.'],
  TYPE: ['TYPE', 'Its class, or the name of its type.'],
  STOREY: ['STOREY', 'It belongs to another storey.'],
});

@ObjectType({ description: 'An element that differs between two IFC files.' })
class ElementChange {
  @Field(() => ChangeKind, { description: 'Whether it was added, changed or removed.' })
  kind!: ChangeKind;

  @Field(() => String, { description: 'Its IFC GlobalId.' })
  globalId!: string;

  @Field(() => [ElementAspect], { description: 'What differs. Empty unless it is `UPDATED`.' })
  aspects!: string[];

  @Field(() => Element, { nullable: true, description: 'As it is in the earlier file.' })
  before?: Element;

  @Field(() => Element, { nullable: true, description: 'As it is in this file.' })
  after?: Element;
}

const ElementChangeConnection = connectionOf('ElementChange', () => ElementChange);

@Resolver(() => BimModel)
export class ChangesResolver {
  @FieldResolver(() => ElementChangeConnection, {
    nullable: true,
    description:
      'What differs from an earlier IFC file, matched by GlobalId. Null if there is no such file, or this one is not `READY`.',
  })
  @Costs(COMPARISON_COST)
  async changesSince(
    @Root() { building: after, source, waitSeconds }: BimModel,
    @Arg('fileId', () => ID, {
      description: 'The earlier file. It is read if need be, with the same wait as this one.',
    })
    fileId: string,
    @Args(() => PageArgs) page: PageArgs,
    @Arg('kinds', () => [ChangeKind], { nullable: true, description: 'By default, all kinds.' })
    kinds: ChangeKind[] | null,
    @Ctx() context: Context,
  ): Promise<Page<ElementChange> | null> {
    const file = await context.catalog.get('File', fileId);
    if (!file || !after) return null;
    const earlier = await openEarlier(context, file, waitSeconds);
    const list = ['changes', source, earlier.source, kinds];
    return offsetPage(list, page, async ({ offset, limit }) => {
      const all = await context.platform.buildings.compare(earlier.building, after);
      const changes = kinds ? all.filter(({ kind }) => kinds.includes(kind)) : all;
      const items = changes
        .slice(offset, offset + limit)
        .map((change) => withElements(change, earlier.building, after));
      return { items: await Promise.all(items), total: changes.length };
    });
  }
}

async function openEarlier(
  context: Context,
  file: FileItem,
  waitSeconds: number,
): Promise<{ building: BuildingReader; source: string[] }> {
  const subject = `The earlier file, "${file.name}",`;
  if (!context.platform.buildings.canRead(file)) {
    throw new ApiError('BAD_USER_INPUT', `${subject} is not a whole IFC file.`);
  }
  const { building, source, problem } = await openModel(context, file, waitSeconds);
  if (building) return { building, source };
  throw problem
    ? new ApiError('BAD_USER_INPUT', `${subject} cannot be read. ${problem}`)
    : new ApiError('RATE_LIMITED', `${subject} is still being read. Ask again soon.`);
}

async function withElements(
  { kind, aspects, ...positions }: Change,
  earlier: BuildingReader,
  later: BuildingReader,
): Promise<ElementChange> {
  const [before, after] = await Promise.all([
    positions.before === undefined ? undefined : earlier.element(positions.before),
    positions.after === undefined ? undefined : later.element(positions.after),
  ]);
  return { kind, aspects, globalId: (after ?? before)?.globalId ?? '', before, after };
}

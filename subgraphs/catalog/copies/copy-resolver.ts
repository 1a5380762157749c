import DataLoader from 'dataloader';
import { Args, Ctx, Field, FieldResolver, ObjectType, Resolver, Root } from 'type-graphql';
import { seesEverything } from '../../../platform/access/caller.js';
import type { Follow } from '../../../platform/copies/follows.js';
import { type Context, Costs, DateTime, TwoWayPageArgs } from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { File } from '../files/file.js';
import { connections, type ListParts } from '../lists/item-connections.js';
import { copyListOf } from './copy-list.js';
import { type Prospect, Prospects } from './following.js';

@ObjectType({ description: 'Why a copy that should follow its origin is not doing so.' })
class UpdateProblem {
  @Field(() => String, { description: 'Stable, to branch on. It is one that a job may fail with.' })
  code!: string;

  @Field(() => String, { description: 'What is wrong, in a sentence.' })
  message!: string;

  @Field(() => DateTime, {
    nullable: true,
    description: 'When the next try is due. Null if one is under way, or if something must change.',
  })
  retryAt?: number | null;
}

@Resolver(() => File)
export class CopyResolver {
  @FieldResolver(() => connections.File, {
    description:
      'The current copies at vendors of this file, or of any version of its asset, by name. Those in a bin are left out.',
  })
  @Costs(1)
  async copies(
    @Root() file: FileItem,
    @Args(() => TwoWayPageArgs) args: TwoWayPageArgs,
    @Ctx() context: Context,
  ): Promise<ListParts> {
    return new connections.File(await copyListOf(context, file, args));
  }

  @FieldResolver(() => Boolean, {
    description:
      "Whether it will be refreshed when its origin changes. Only an asset's current file can be.",
  })
  @Costs(1)
  async isKeptUpdated(@Root() file: FileItem, @Ctx() context: Context): Promise<boolean> {
    const order = await orderFor(context, file);
    return order !== undefined && !order.prospect.obstacle;
  }

  @FieldResolver(() => UpdateProblem, {
    nullable: true,
    description:
      'Why `keepUpdated` has stopped, or its latest refresh failed. Only the key that asked for it is told, and callers who see everything.',
  })
  @Costs(1)
  async updateProblem(
    @Root() file: FileItem,
    @Ctx() context: Context,
  ): Promise<UpdateProblem | null> {
    const { caller, catalog } = context;
    const order = await orderFor(context, file);
    if (!order || !(order.follow.owner === caller.id || seesEverything(caller))) return null;
    const { follow, prospect } = order;
    if (prospect.obstacle) return prospect.obstacle;

    const written = await catalog.get('File', prospect.standing.record.fileId);
    if (!follow.problem || !written?.outdatedIn) return null;
    const { code, message, provenances } = follow.problem;
    const hidden = 'The caller no longer sees a file that the refresh worked on.';
    const { retryAt } = follow;
    return { code, message: (await catalog.sees(provenances)) ? message : hidden, retryAt };
  }
}

interface Order {
  follow: Follow;
  prospect: Prospect;
}

/** Returns the order to follow that a file's asset has, if the file is its current one. */
async function orderFor(context: Context, file: FileItem): Promise<Order | undefined> {
  if (!file.assetId) return undefined;
  const orders = context.once(orderFor, () => {
    return new DataLoader((ids: readonly string[]) => loadOrders(context, ids));
  });
  const order = await orders.load(file.assetId);
  const asset = order && (await context.catalog.get('Asset', file.assetId));
  return asset?.currentFileId === file.id ? order : undefined;
}

async function loadOrders(
  { platform }: Context,
  assetIds: readonly string[],
): Promise<(Order | undefined)[]> {
  const follows = await platform.follows.find(assetIds);
  const records = follows.some(Boolean) ? await platform.copyRecords.find(assetIds) : [];
  const prospects = new Prospects(platform);
  return Promise.all(
    follows.map(
      async (follow, i) => follow && { follow, prospect: await prospects.of(follow, records[i]) },
    ),
  );
}

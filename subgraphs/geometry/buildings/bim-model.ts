import { Arg, Ctx, Field, FieldResolver, Int, ObjectType, Resolver, Root } from 'type-graphql';
import type * as Bim from '../../../mesh/buildings.js';
import type { BuildingReader } from '../../../platform/buildings/building-reader.js';
import {
  type Context,
  Costs,
  PreparationStatus,
  VENDOR_CALL_COST,
  Warning,
} from '../../../platform/graph/index.js';
import { type FileItem, versionOf } from '../../../platform/index/items.js';
import { MAX_WAIT_SECONDS, waitSecondsOf } from '../../../platform/jobs/job-store.js';
import { File } from '../entities.js';
import { Storey } from './element.js';

@ObjectType({
  description: 'The building in an IFC file. Its lists are empty unless its `status` is `READY`.',
})
export class BimModel {
  @Field(() => PreparationStatus, { description: 'Whether the file has been read.' })
  status!: PreparationStatus;

  @Field(() => String, { nullable: true, description: 'Why it is `FAILED`.' })
  problem?: string;

  @Field(() => String, { nullable: true, description: '`IFC2X3`, `IFC4` or `IFC4X3`.' })
  schema?: string;

  @Field(() => [Storey], { description: 'Lowest first.' })
  storeys!: Bim.Storey[];

  @Field(() => [Warning], { description: 'What could not be read or built.' })
  warnings!: Warning[];

  building?: BuildingReader;
  /** This tells the file's bytes from any others, so that a cursor is refused elsewhere. */
  source!: string[];
  waitSeconds!: number;
}

export async function openModel(
  context: Context,
  file: FileItem,
  waitSeconds: number,
): Promise<BimModel> {
  const { platform, catalog, request } = context;
  const visit = { catalog, signal: request.signal, spend: context.spend.bind(context) };
  // Aliases and cycles ask for the same file many times.
  const reading = await context.once(`building/${file.id}/${waitSeconds}`, () =>
    platform.buildings.open(file, waitSeconds, visit),
  );
  const summary = reading.status === 'READY' ? reading.building.summary : undefined;
  const source = [file.id, versionOf(file)];
  return { storeys: [], warnings: [], ...summary, ...reading, source, waitSeconds };
}

@Resolver(() => File)
export class BimResolver {
  @FieldResolver(() => BimModel, {
    nullable: true,
    description: 'Null unless this is an IFC file. The file is read if nobody has asked before.',
  })
  @Costs(VENDOR_CALL_COST)
  bim(
    @Root() file: FileItem,
    @Arg('waitSeconds', () => Int, {
      nullable: true,
      defaultValue: 20,
      description: `How long to wait for the file to be read, up to ${MAX_WAIT_SECONDS}. The reading goes on either way.`,
    })
    waitSeconds: number | null,
    @Ctx() context: Context,
  ): Promise<BimModel> | null {
    const seconds = waitSecondsOf(waitSeconds);
    return context.platform.buildings.canRead(file) ? openModel(context, file, seconds) : null;
  }
}

import { Ctx, FieldResolver, Float, Resolver, Root } from 'type-graphql';
import { type Context, Costs, PreparationStatus, Warning } from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import { type View, viewNameOf } from '../../../platform/views/views.js';
import { File } from './file.js';

/** Finding a view means looking up each of the model's companions again. */
const LOOKUP_COST = 1;

@Resolver(() => File)
export class ViewResolver {
  @FieldResolver(() => String, {
    nullable: true,
    description:
      'A GLB of the model for three.js or `<model-viewer>`, compressed with meshopt. Null if the file is no model. Listing it starts no work; the first fetch makes it, and waits. It expires with `downloadUrl`.',
  })
  viewUrl(@Root() file: FileItem, @Ctx() context: Context): string | null {
    if (!context.platform.views.canView(file)) return null;
    return context.urlOf('views', { id: file.id, name: viewNameOf(file) });
  }

  @FieldResolver(() => PreparationStatus, {
    nullable: true,
    description:
      'This is `PENDING` until someone has fetched `viewUrl`. Null if the file is no model.',
  })
  @Costs(LOOKUP_COST)
  async viewStatus(
    @Root() file: FileItem,
    @Ctx() context: Context,
  ): Promise<PreparationStatus | null> {
    if (!context.platform.views.canView(file)) return null;
    return (await viewOf(file, context))?.status ?? 'PENDING';
  }

  @FieldResolver(() => String, { nullable: true, description: 'Why `viewStatus` is `FAILED`.' })
  @Costs(LOOKUP_COST)
  async viewProblem(@Root() file: FileItem, @Ctx() context: Context): Promise<string | null> {
    const view = await viewOf(file, context);
    return view?.status === 'FAILED' ? view.problem : null;
  }

  @FieldResolver(() => [Float], {
    nullable: true,
    description:
      "Add this to a point of the view to get the model's own coordinates, in metres with Y up. It is zero unless the model lies far from the origin, and null until the view is `READY`.",
  })
  @Costs(LOOKUP_COST)
  async viewOffset(@Root() file: FileItem, @Ctx() context: Context): Promise<number[] | null> {
    const view = await viewOf(file, context);
    return view?.status === 'READY' ? view.offset : null;
  }

  @FieldResolver(() => [Warning], {
    description:
      'What the view lacks, such as a texture that was not found. Empty until it is `READY`.',
  })
  @Costs(LOOKUP_COST)
  async viewWarnings(@Root() file: FileItem, @Ctx() context: Context): Promise<Warning[]> {
    const view = await viewOf(file, context);
    return view?.status === 'READY' ? view.warnings : [];
  }
}

async function viewOf(file: FileItem, context: Context): Promise<View | undefined> {
  const { platform, catalog } = context;
  if (!platform.views.canView(file)) return undefined;
  return context.once(`view/${file.id}`, () => platform.views.find(file, catalog));
}

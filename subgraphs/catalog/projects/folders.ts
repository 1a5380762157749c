import DataLoader from 'dataloader';
import {
  Args,
  ArgsType,
  Ctx,
  Field,
  FieldResolver,
  Int,
  ObjectType,
  Resolver,
  Root,
} from 'type-graphql';
import { z } from 'zod';
import {
  ByteSize,
  connectionOf,
  type Context,
  Costs,
  Cursors,
  type Page,
  PageWindow,
  TwoWayPageArgs,
} from '../../../platform/graph/index.js';
import { keyOfPath } from '../../../platform/index/folder-paths.js';
import type { FolderRecord, FolderSlice } from '../../../platform/index/folders.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { checkPath } from '../lists/resolve-filter.js';
import { Project } from './project.js';

/** All the folders at a path are counted and sorted, however few the page holds. */
const FOLDERS_COST = 2;

const position = z.tuple([z.string(), z.string()]);

@ObjectType({ description: 'A folder or work zone that has a live asset in it or below it.' })
class Folder implements FolderRecord {
  @Field(() => String, { description: 'What it is called.' })
  name!: string;

  @Field(() => [String], {
    description:
      'The names from the top of the project down to its own, as `folders`, `inFolder` and `underFolder` take them.',
  })
  path!: string[];

  @Field(() => Int, { description: 'How many live assets are in it and below it.' })
  assetCount!: number;

  @Field(() => ByteSize, {
    description: "The sum of the known sizes of those assets' current files.",
  })
  size!: number;

  @Field(() => Boolean, { description: 'Whether `folders` lists any at its path.' })
  hasFolders!: boolean;
}

const FolderConnection = connectionOf('Folder', () => Folder);

@ArgsType()
class FoldersArgs extends TwoWayPageArgs {
  @Field(() => [String], {
    nullable: true,
    description:
      'The folder to look in, whatever its case. Left out, it is the top of the project.',
  })
  path?: string[] | null;
}

@Resolver(() => Project)
export class FolderResolver {
  @FieldResolver(() => FolderConnection, {
    description: 'The folders directly in one of its folders, by name.',
  })
  @Costs(FOLDERS_COST)
  async folders(
    @Root() { id }: ProjectItem,
    @Args(() => FoldersArgs) args: FoldersArgs,
    @Ctx() context: Context,
  ): Promise<Page<FolderRecord>> {
    const { platform, caller, request } = context;
    const path = args.path ?? [];
    checkPath(path, 'path');
    const window = new PageWindow(args, new Cursors(['Folder', id, keyOfPath(path)], position));
    const { limit, from, isBackward } = window;
    const query = { path, limit, after: from, isBackward };
    const load = (ids: readonly string[]): Promise<FolderSlice[]> =>
      platform.scans.run(caller.id, request.signal, () => platform.reader.folders(ids, query));
    const loader = context.once(JSON.stringify(['Folder', query]), () => new DataLoader(load));
    const { entries, total } = await loader.load(id);
    return window.pageOf(entries, total);
  }
}

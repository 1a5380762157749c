import { Arg, Args, ArgsType, Ctx, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { collectLookups, filterRecords, type Records } from '../../../platform/vendor/records.js';
import { Asset, File } from '../entities.js';
import { IdArgs } from '../inputs.js';
import type { ProjectSession } from '../projects/session.js';
import { CintooProject } from '../projects/types.js';
import { CintooWorkzone } from '../workzones/types.js';
import {
  CintooBlobLink,
  CintooFile,
  CintooFileConnection,
  CintooFilesPayload,
  CintooFormat,
} from './types.js';

@ArgsType()
class FilesArgs extends PageArgs {
  @Field(() => [String], {
    nullable: true,
    description: 'Such as `scan` and `model`, in any case. With none, all are listed.',
  })
  categories?: string[] | null;
}

function filePage(
  session: ProjectSession,
  listKey: unknown,
  args: FilesArgs,
  all: Records<CintooFile>,
): Promise<Page<CintooFile>> {
  const wanted = args.categories?.map((name) => name.toLowerCase()) ?? [];
  const isWanted = (category: string): boolean =>
    wanted.length === 0 || wanted.includes(category.toLowerCase());
  const files = filterRecords(
    all,
    ({ category }) => isWanted(category),
    (record) => record.mayHave('type', isWanted),
  );
  return session.page([listKey, wanted], args, files);
}

@Resolver(() => CintooFile)
export class FileResolver {
  @FieldResolver(() => Asset, { nullable: true, description: 'Its asset in the unified graph.' })
  asset(
    @Root() { session, id }: CintooFile,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Asset', session.source.name, id);
  }

  @FieldResolver(() => File, { nullable: true, description: 'Its bytes in the unified graph.' })
  file(
    @Root() { session, id }: CintooFile,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('File', session.source.name, id);
  }

  @FieldResolver(() => CintooFormat, { nullable: true, description: 'Its type.' })
  format(@Root() { session, formatId }: CintooFile): Promise<CintooFormat | null> {
    return session.root.formats.find(formatId);
  }

  @FieldResolver(() => CintooBlobLink, {
    nullable: true,
    description: "Its bytes, straight from Cintoo's storage.",
  })
  download(@Root() { session, blobName }: CintooFile): Promise<CintooBlobLink | null> {
    return session.link(blobName);
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'A picture of it.' })
  preview(@Root() { session, blobPreview }: CintooFile): Promise<CintooBlobLink | null> {
    return session.link(blobPreview);
  }
}

@Resolver(() => CintooProject)
export class ProjectFilesResolver {
  @FieldResolver(() => CintooFileConnection, {
    nullable: true,
    description: 'The files of all its work zones.',
  })
  async files(
    @Root() { session, id }: CintooProject,
    @Args(() => FilesArgs) args: FilesArgs,
  ): Promise<Page<CintooFile>> {
    const project = session.project(id);
    return filePage(project, session.listKey('files', id), args, await project.files.all());
  }

  @FieldResolver(() => CintooFile, { nullable: true, description: 'One file.' })
  file(
    @Root() project: CintooProject,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooFile | null> {
    return project.session.project(project.id).files.find(id);
  }

  @FieldResolver(() => CintooBlobLink, {
    nullable: true,
    description: 'Any of its blobs. Null if there is none of that name.',
  })
  blob(
    @Root() { session, id }: CintooProject,
    @Arg('name', () => String, { description: 'As a `blobName` field gives it.' }) name: string,
  ): Promise<CintooBlobLink | null> {
    return session.project(id).link(name);
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneFilesResolver {
  @FieldResolver(() => CintooFileConnection, {
    nullable: true,
    description: 'The files directly in it.',
  })
  async files(
    @Root() { session, id }: CintooWorkzone,
    @Args(() => FilesArgs) args: FilesArgs,
  ): Promise<Page<CintooFile>> {
    return filePage(session, session.listKey('files', id), args, await session.filesIn(id));
  }
}

/**
 * The files are read by a field resolver, so that a failed read does not look like a failed write.
 */
@Resolver(() => CintooFilesPayload)
export class FilesPayloadResolver {
  @FieldResolver(() => [CintooFile], { nullable: true, description: 'Null if it was refused.' })
  async files(@Root() { written }: CintooFilesPayload): Promise<CintooFile[] | null> {
    if (!written) return null;
    const { session, ids } = written;
    return session.list(await collectLookups(ids.map((id) => session.files.find(id))));
  }
}
